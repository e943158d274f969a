namespace SparkMl;

/// <summary>Dates, times and timestamps.</summary>
/// <param name="usual">The type of their column in a frame.</param>
internal abstract class TemporalValue<T>(TemporalType usual) : StructValue<T>
    where T : struct
{
    public override bool Reads(Field column) => column.Type is TemporalType type && (usual.HasDate ? type.HasDate : type.HasTime);

    public sealed override bool Writes(Field input) => input.Type.Converts(usual);

    public sealed override void Write(RowValues row, in Cell input, T value) => row.SetMoment(input, MomentOf(value), usual);

    public override bool TryRead(RowValues row, ValueSource source, out T value)
    {
        value = default;
        if (row.GetWhole(source.Cell) is not { } whole)
        {
            return false;
        }

        var type = (TemporalType)source.Field.Type;
        Moment moment = type.ToMoment(whole);
        DateTime clock = (usual.HasDate ? moment : moment with { Day = 0 }).ToDateTime() ?? throw source.Unfit(type.Spell(whole), Type);
        value = Of(DateTime.SpecifyKind(clock, type is TimestampType { IsUtc: true } ? DateTimeKind.Utc : DateTimeKind.Unspecified));
        return true;
    }

    protected abstract Moment MomentOf(T value);

    protected abstract T Of(DateTime clock);
}

internal sealed class DateValue() : TemporalValue<DateOnly>(ColumnType.Date)
{
    protected override Moment MomentOf(DateOnly value) => Moment.Of(value);

    protected override DateOnly Of(DateTime clock) => DateOnly.FromDateTime(clock);
}

internal sealed class TimeValue() : TemporalValue<TimeOnly>(ColumnType.Time)
{
    protected override Moment MomentOf(TimeOnly value) => Moment.Of(value);

    protected override TimeOnly Of(DateTime clock) => TimeOnly.FromDateTime(clock);
}

internal sealed class DateTimeValue() : TemporalValue<DateTime>(ColumnType.Timestamp)
{
    public override bool TryRead(RowValues row, ValueSource source, out DateTime value)
    {
        bool isPresent = base.TryRead(row, source, out value);
        if (InstantValue.TryReadOriginal(row, source, out DateTimeOffset original))
        {
            value = new DateTime(original.UtcTicks, value.Kind);
        }

        return isPresent;
    }

    protected override Moment MomentOf(DateTime value) => ClrTimes.MomentOf(value);

    protected override DateTime Of(DateTime clock) => clock;
}

internal sealed class InstantValue() : TemporalValue<DateTimeOffset>(ColumnType.Timestamp)
{
    /// <summary>Reads a timestamp that came from an object, with its offset and all its ticks.</summary>
    public static bool TryReadOriginal(RowValues row, ValueSource source, out DateTimeOffset value)
    {
        value = default;
        return source.Cell.IsText && row.Scalar(source.Cell) is { HoldsText: true } cell && ClrTimes.TryParse(cell.GetText(), out value);
    }

    public override bool TryRead(RowValues row, ValueSource source, out DateTimeOffset value) =>
        TryReadOriginal(row, source, out value) || base.TryRead(row, source, out value);

    protected override Moment MomentOf(DateTimeOffset value) => Moment.Of(value.UtcDateTime);

    protected override DateTimeOffset Of(DateTime clock) => new(clock.Ticks, TimeSpan.Zero);
}
