using System.Globalization;

namespace SparkMl.Expressions;

/// <summary>Dates and times as Spark's casts read and write them.</summary>
internal static class DateTexts
{
    private const int MostOffsetHours = 18;

    /// <summary>Reads a year, a month or a day. Anything may follow a day after a space or a T.</summary>
    public static long? ReadDate(string text)
    {
        var scanner = new TextScanner(TextScanner.Trim(text));
        long? day = TakeDate(ref scanner, mostYearDigits: 7);
        return scanner.Rest is [] or [' ' or 'T', ..] ? day : null;
    }

    public static long? ReadTimestamp(string text)
    {
        var scanner = new TextScanner(TextScanner.Trim(text));
        long? day = TakeDate(ref scanner, mostYearDigits: 6);
        long? time = 0;
        if (scanner.Rest is [' ' or 'T', .. ReadOnlySpan<char> rest])
        {
            scanner = new TextScanner(rest);
            time = TakeTime(ref scanner, out bool hasSeconds);
            time -= hasSeconds ? TakeOffset(ref scanner) : 0;
        }

        return scanner.Rest.IsEmpty && day is { } known ? Days.ToMicroseconds(new Moment(known, 0)) + time : null;
    }

    public static long? ReadTime(string text)
    {
        var scanner = new TextScanner(TextScanner.Trim(text));
        long? time = TakeTime(ref scanner, out _);
        return scanner.Rest.IsEmpty ? time : null;
    }

    public static string SpellYear(long year) => string.Create(CultureInfo.InvariantCulture, $"{(year > 9999 ? "+" : "")}{year:D4}");

    public static string SpellDate(long day)
    {
        (long year, int month, int dayOfMonth) = Days.Calendar(day);
        return string.Create(CultureInfo.InvariantCulture, $"{SpellYear(year)}-{month:D2}-{dayOfMonth:D2}");
    }

    public static string SpellTime(long microseconds) => new TimeOnly(Days.TimeOfDay(microseconds) * TimeSpan.TicksPerMicrosecond)
        .ToString("HH:mm:ss.FFFFFF", CultureInfo.InvariantCulture);

    public static string SpellTimestamp(long microseconds) => $"{SpellDate(Days.Of(microseconds))} {SpellTime(microseconds)}";

    private static long? TakeDate(ref TextScanner scanner, int mostYearDigits)
    {
        long? year = scanner.TakeSign() * scanner.TakeNumber(4, mostYearDigits);
        long? month = scanner.Rest.IsEmpty ? 1 : TakeAfter(ref scanner, '-');
        long? day = scanner.Rest.IsEmpty ? 1 : TakeAfter(ref scanner, '-');
        return year is null || month is null || day is null ? null : Days.Of(year.Value, month.Value, day.Value);
    }

    private static long? TakeTime(ref TextScanner scanner, out bool hasSeconds)
    {
        long? hour = scanner.TakeNumber(1, 2);
        long? minute = scanner.Rest.IsEmpty ? 0 : TakeAfter(ref scanner, ':');
        hasSeconds = !scanner.Rest.IsEmpty;
        long? second = hasSeconds ? TakeAfter(ref scanner, ':') : 0;
        long fraction = scanner.Take('.') ? scanner.TakeMicroseconds() : 0;
        long? time = (hour * Days.Hour) + (minute * Days.Minute) + (second * Days.Second) + fraction;
        return hour < 24 && minute < 60 && second < 60 ? time : null;
    }

    private static long? TakeOffset(ref TextScanner scanner)
    {
        scanner = new TextScanner(scanner.Rest.TrimStart(' '));
        if (scanner.Rest is "" or "Z" or "UTC" or "GMT")
        {
            scanner = default;
            return 0;
        }

        if (scanner.Rest is not ['+' or '-', ..])
        {
            return null;
        }

        int sign = scanner.TakeSign();
        long? hours = scanner.TakeNumber(1, 2);
        long? minutes = scanner.Rest.IsEmpty ? 0 : scanner.TakeNumber(scanner.Take(':') ? 1 : 2, 2);
        long? offset = (hours * Days.Hour) + (minutes * Days.Minute);
        return minutes < 60 && offset <= MostOffsetHours * Days.Hour ? sign * offset : null;
    }

    private static long? TakeAfter(ref TextScanner scanner, char mark) => scanner.Take(mark) ? scanner.TakeNumber(1, 2) : null;
}
