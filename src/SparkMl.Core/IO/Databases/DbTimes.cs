namespace SparkMl.IO;

/// <summary>Dates and times, which are stored as ticks until all of them have shown the unit that they need.</summary>
internal abstract class DbTimes : DbValues
{
    private readonly List<long?> _ticks = [];
    private bool _needsNanoseconds;
    private bool _exceedsNanoseconds;

    protected TimeUnit Unit => _needsNanoseconds && !_exceedsNanoseconds ? TimeUnit.Nanoseconds : TimeUnit.Microseconds;

    public sealed override void AddNull() => _ticks.Add(null);

    public sealed override Column Build(int first, int count)
    {
        var ticks = new WholeColumnBuilder(count);
        for (int row = 0; row < count; row++)
        {
            ticks.Set(row, _ticks[first + row]);
        }

        return ticks.Build();
    }

    public sealed override void Clear() => _ticks.Clear();

    /// <summary>A column that counts in the steps of a type.</summary>
    protected static DbOutcome CountedIn(string name, TemporalType type) =>
        new(Field.Of(name, type), rows => rows is WholeColumn ticks ? Recount(ticks, type.UnitsPerDay) : null);

    /// <param name="ticks">Since the start of 1970, or since midnight.</param>
    protected void AddTicks(long ticks)
    {
        const long Reach = long.MaxValue / TimeSpan.NanosecondsPerTick;
        _needsNanoseconds |= ticks % TimeSpan.TicksPerMicrosecond != 0;
        _exceedsNanoseconds |= ticks is < -Reach or > Reach;
        _ticks.Add(ticks);
    }

    private static WholeColumn Recount(WholeColumn ticks, long unitsPerDay)
    {
        long unitsPerTick = Math.Max(1, unitsPerDay / TimeSpan.TicksPerDay);
        long ticksPerUnit = Math.Max(1, TimeSpan.TicksPerDay / unitsPerDay);
        var counts = new long[ticks.RowCount];
        for (int row = 0; row < counts.Length; row++)
        {
            (long units, long rest) = Math.DivRem(ticks.Values[row] * unitsPerTick, ticksPerUnit);
            counts[row] = rest < 0 ? units - 1 : units;
        }

        return new WholeColumn(counts, ticks.Missing.ToArray());
    }
}

/// <summary>Dates and timestamps.</summary>
/// <param name="isDate">Whether it is declared so, though its values may come with a time, which is then midnight.</param>
internal sealed class DbMoments(bool isDate) : DbTimes
{
    private bool _hasTimes;
    private bool _isUtc;

    public void Add(DateOnly date) => AddTicks(Moment.Of(date).Day * TimeSpan.TicksPerDay);

    public void Add(DateTime value)
    {
        DateTime clock = value.Kind == DateTimeKind.Local ? value.ToUniversalTime() : value;
        _isUtc |= value.Kind != DateTimeKind.Unspecified;
        _hasTimes |= !isDate || clock.TimeOfDay != TimeSpan.Zero;
        AddTicks(clock.Ticks - DateTime.UnixEpoch.Ticks);
    }

    public override DbOutcome Finish(string name, Action<string> warn) =>
        CountedIn(name, _hasTimes ? new TimestampType(Unit, _isUtc) : ColumnType.Date);
}

/// <summary>Times of day, or else durations, which become seconds.</summary>
/// <param name="isTimeOfDay">Whether it is declared so, though its values may come as spans.</param>
internal sealed class DbSpans(bool isTimeOfDay) : DbTimes
{
    private bool _hasDurations;

    public void Add(TimeOnly time) => AddTicks(time.Ticks);

    public void Add(TimeSpan span)
    {
        _hasDurations |= !isTimeOfDay || span.Ticks is < 0 or >= TimeSpan.TicksPerDay;
        AddTicks(span.Ticks);
    }

    public override DbOutcome Finish(string name, Action<string> warn) => _hasDurations
        ? new DbOutcome(Field.Number(name), rows => rows is WholeColumn ticks ? ToSeconds(ticks) : null)
        : CountedIn(name, new TimeType(Unit));

    private static NumericColumn ToSeconds(WholeColumn ticks) =>
        NumericColumn.Compact(Array.ConvertAll(ticks.ToNumbers().ToArray(), count => count / TimeSpan.TicksPerSecond));
}
