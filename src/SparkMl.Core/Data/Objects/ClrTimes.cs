using System.Globalization;

namespace SparkMl;

/// <summary>Copies dates, times and timestamps into columns; see <see cref="ClrConverter" />.</summary>
/// <remarks>Times and timestamps are held in .NET's round-trip format, which is their text form and keeps each value's offset.</remarks>
internal static class ClrTimes
{
    private const string RoundTrip = "O";

    public static (Field, Column) Dates(string name, Array values)
    {
        var dates = new ClrCells<DateOnly>(values);
        var days = new WholeColumnBuilder(values.Length);
        for (int row = 0; row < values.Length; row++)
        {
            days.Set(row, dates[row] is { } date ? Moment.Of(date).Day : null);
        }

        return (Field.Of(name, ColumnType.Date), days.Build());
    }

    public static (Field, Column) Times(string name, Array values) =>
        Convert<TimeOnly>(name, values, Moment.Of, unit => new TimeType(unit));

    public static (Field, Column) DateTimeOffsets(string name, Array values) =>
        Convert<DateTimeOffset>(name, values, value => Moment.Of(value.UtcDateTime), unit => new TimestampType(unit, isUtc: true));

    public static (Field, Column) DateTimes(string name, Array values)
    {
        var cells = new ClrCells<DateTime>(values);
        bool isUtc = Enumerable.Range(0, values.Length).Any(row => cells[row] is { Kind: not DateTimeKind.Unspecified });
        return Convert<DateTime>(name, values, MomentOf, unit => new TimestampType(unit, isUtc));
    }

    /// <summary>A local time is an instant, and so is taken in UTC.</summary>
    public static Moment MomentOf(DateTime value) => Moment.Of(value.Kind == DateTimeKind.Local ? value.ToUniversalTime() : value);

    public static string Spell<T>(T value)
        where T : IFormattable => value.ToString(RoundTrip, CultureInfo.InvariantCulture);

    /// <summary>Reads back a timestamp that <see cref="Spell" /> wrote, with its offset and all its ticks.</summary>
    public static bool TryParse(string? text, out DateTimeOffset value) =>
        DateTimeOffset.TryParseExact(text, RoundTrip, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out value);

    private static (Field, Column) Convert<T>(string name, Array values, Func<T, Moment> momentOf, Func<TimeUnit, TemporalType> typeIn)
        where T : struct, IFormattable
    {
        var cells = new ClrCells<T>(values);
        var texts = new string?[values.Length];
        TemporalType fine = typeIn(TimeUnit.Nanoseconds);
        bool needsFine = false;
        bool fitsFine = true;
        for (int row = 0; row < texts.Length; row++)
        {
            if (cells[row] is { } value)
            {
                Moment moment = momentOf(value);
                needsFine |= moment.Nanosecond % 1000 != 0;
                fitsFine &= fine.TryConvert(moment, out _);
                texts[row] = Spell(value);
            }
        }

        Field field = Field.Of(name, needsFine && fitsFine ? fine : typeIn(TimeUnit.Microseconds)) with
        {
            Remark = needsFine && !fitsFine ? "It counts in microseconds, since nanoseconds only reach from 1678 to 2261." : null,
        };
        return (field, new TextColumn(texts));
    }
}
