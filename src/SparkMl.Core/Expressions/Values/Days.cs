namespace SparkMl.Expressions;

/// <summary>Arithmetic of the Gregorian calendar, on days and microseconds since 1970.</summary>
internal static class Days
{
    public const long Second = 1_000_000;
    public const long Minute = 60 * Second;
    public const long Hour = 60 * Minute;
    public const long Microseconds = 24 * Hour;

    private const int DaysPerCycle = 146_097;
    private const int YearsPerCycle = 400;
    private const int FirstYearOfCycle = 2000;

    public static long FloorDivide(long value, long divisor) => (value / divisor) - (value % divisor < 0 ? 1 : 0);

    /// <summary>The day of a timestamp.</summary>
    public static long Of(long microseconds) => FloorDivide(microseconds, Microseconds);

    /// <summary>Null if there is no such day, or it lies beyond the 32 bits of Spark's dates.</summary>
    public static long? Of(long year, long month, long day)
    {
        if (year is < int.MinValue or > int.MaxValue || month is < 1 or > 12 || day < 1 || day > InMonth(year, (int)month))
        {
            return null;
        }

        long days = Counted(year, (int)month, (int)day);
        return days == (int)days ? days : null;
    }

    public static long TimeOfDay(long microseconds) => Modulo(microseconds, Microseconds);

    /// <summary>Null if a timestamp does not reach that far.</summary>
    public static long? ToMicroseconds(Moment moment) => ColumnType.Timestamp.TryConvert(moment, out long value) ? value : null;

    public static (long Year, int Month, int Day) Calendar(long day) => new Moment(day, 0).Calendar;

    /// <summary>From 0 for Monday.</summary>
    public static long Weekday(long day) => Modulo(day + 3, 7);

    public static long DayOfYear(long day) => day - FirstOfMonths(day, 12) + 1;

    // A week belongs to the year of its Thursday.
    public static long WeekOfYear(long day) => (DayOfYear(day - Weekday(day) + 3) + 6) / 7;

    public static long LastOfMonth(long day)
    {
        (long year, int month, int dayOfMonth) = Calendar(day);
        return day - dayOfMonth + InMonth(year, month);
    }

    public static long? AddMonths(long day, int months)
    {
        (long year, int month, int dayOfMonth) = Calendar(day);
        long total = (year * 12) + month - 1 + months;
        year = FloorDivide(total, 12);
        month = (int)Modulo(total, 12) + 1;
        return Of(year, month, Math.Min(dayOfMonth, InMonth(year, month)));
    }

    /// <summary>Finds the first day of a day's week, month, quarter or year.</summary>
    public static Func<long, long> Truncation(string unit) =>
        FindTruncation(unit) ?? throw new FormatException("the units are year, quarter, month and week.");

    /// <summary>The same for timestamps, which have finer units too.</summary>
    public static Func<long, long> TimeTruncation(string unit)
    {
        if (FindTruncation(unit) is { } ofDays)
        {
            return time => ofDays(Of(time)) * Microseconds;
        }

        long step = unit.ToLowerInvariant() switch
        {
            "day" or "dd" => Microseconds,
            "hour" => Hour,
            "minute" => Minute,
            "second" => Second,
            _ => throw new FormatException("the units are year, quarter, month, week, day, hour, minute and second."),
        };
        return time => time - Modulo(time, step);
    }

    private static Func<long, long>? FindTruncation(string unit) => unit.ToLowerInvariant() switch
    {
        "year" or "yyyy" or "yy" => day => FirstOfMonths(day, 12),
        "quarter" => day => FirstOfMonths(day, 3),
        "month" or "mon" or "mm" => day => FirstOfMonths(day, 1),
        "week" => day => day - Weekday(day),
        _ => null,
    };

    private static long FirstOfMonths(long day, int months)
    {
        (long year, int month, _) = Calendar(day);
        return Counted(year, month - ((month - 1) % months), 1);
    }

    private static long Modulo(long value, long divisor) => (value % divisor) + (value % divisor < 0 ? divisor : 0);

    // The calendar repeats every 400 years, so a year that .NET knows stands for any other.
    private static int AlikeYear(long year) => FirstYearOfCycle + (int)Modulo(year, YearsPerCycle);

    private static int InMonth(long year, int month) => DateTime.DaysInMonth(AlikeYear(year), month);

    private static long Counted(long year, int month, int day) =>
        Moment.Of(new DateOnly(AlikeYear(year), month, day)).Day + ((year - AlikeYear(year)) / YearsPerCycle * DaysPerCycle);
}
