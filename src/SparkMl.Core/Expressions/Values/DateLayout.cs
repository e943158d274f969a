using System.Globalization;
using System.Text;

namespace SparkMl.Expressions;

/// <summary>One of Spark's patterns for dates and times, such as <c>dd.MM.yyyy HH:mm</c>.</summary>
internal sealed class DateLayout
{
    private const char Literal = '\'';
    private const string Fields = "yMdHmsS";
    private const int Century = 2000;
    private const int MostYearDigits = 6;

    private static readonly string[] Supported =
        ["yyyy", "yy", "M", "MM", "MMM", "MMMM", "d", "dd", "H", "HH", "m", "mm", "s", "ss", "SSS", "SSSSSS"];

    private readonly List<(char Letter, string Text)> _parts = [];

    /// <exception cref="FormatException">It has letters that are not supported.</exception>
    public DateLayout(string pattern)
    {
        for (int start = 0; start < pattern.Length;)
        {
            start = pattern[start] == Literal ? AddQuoted(pattern, start) : AddRun(pattern, start);
        }
    }

    private static DateTimeFormatInfo English => CultureInfo.InvariantCulture.DateTimeFormat;

    /// <summary>The timestamp that a text spells, or null.</summary>
    public long? Read(string text)
    {
        var scanner = new TextScanner(text);
        Span<long> fields = [1970, 1, 1, 0, 0, 0, 0];
        foreach ((char letter, string part) in _parts)
        {
            if (letter == Literal ? !scanner.Take(part) : !TryTake(ref scanner, part, out fields[Fields.IndexOf(letter)]))
            {
                return null;
            }
        }

        bool isTime = scanner.Rest.IsEmpty && fields[3] < 24 && fields[4] < 60 && fields[5] < 60;
        long time = (fields[3] * Days.Hour) + (fields[4] * Days.Minute) + (fields[5] * Days.Second) + fields[6];
        return isTime && Days.Of(fields[0], fields[1], fields[2]) is { } day ? Days.ToMicroseconds(new Moment(day, 0)) + time : null;
    }

    public string Write(long microseconds)
    {
        (long year, int month, int day) = Days.Calendar(Days.Of(microseconds));
        long time = Days.TimeOfDay(microseconds);
        var text = new StringBuilder();
        foreach ((char letter, string part) in _parts)
        {
            text.Append((letter, part.Length) switch
            {
                (Literal, _) => part,
                ('y', 4) => DateTexts.SpellYear(year),
                ('y', _) => Digits(Math.Abs(year) % 100, part),
                ('M', > 2) => MonthName(month, part),
                ('M', _) => Digits(month, part),
                ('d', _) => Digits(day, part),
                ('H', _) => Digits(time / Days.Hour, part),
                ('m', _) => Digits(time / Days.Minute % 60, part),
                ('s', _) => Digits(time / Days.Second % 60, part),
                _ => Digits(time % Days.Second / (part.Length == 3 ? 1000 : 1), part),
            });
        }

        return text.ToString();
    }

    private static string Digits(long value, string part) => value.ToString(CultureInfo.InvariantCulture).PadLeft(part.Length, '0');

    private static string MonthName(int month, string part) =>
        part.Length == 3 ? English.GetAbbreviatedMonthName(month) : English.GetMonthName(month);

    private bool TryTake(ref TextScanner scanner, string part, out long value)
    {
        long? taken = part switch
        {
            "MMM" or "MMMM" => TakeMonth(ref scanner, part),
            "yyyy" when scanner.Rest is ['+' or '-', ..] => TakeSignedYear(ref scanner),
            "yy" => Century + scanner.TakeNumber(2, 2),
            ['S', ..] => scanner.Rest is [>= '0' and <= '9', ..] ? scanner.TakeMicroseconds(part.Length) : null,
            _ => scanner.TakeNumber(part.Length, Math.Max(2, part.Length)),
        };
        value = taken ?? 0;
        return taken is not null;
    }

    // Only a year of more than four digits has a plus. It leaves their digits to the fields that follow without a mark.
    private long? TakeSignedYear(ref TextScanner scanner)
    {
        int sign = scanner.TakeSign();
        int reserved = _parts.SkipWhile(part => part.Letter != 'y').Skip(1)
            .TakeWhile(part => part.Letter != Literal && part.Text is not ("MMM" or "MMMM"))
            .Sum(part => part.Text.Length);
        int digits = new TextScanner(scanner.Rest).TakeDigits().Length - reserved;
        return sign * scanner.TakeNumber(sign > 0 ? 5 : 4, Math.Clamp(digits, 0, MostYearDigits));
    }

    private static long? TakeMonth(ref TextScanner scanner, string part)
    {
        for (int month = 1; month <= 12; month++)
        {
            if (scanner.Take(MonthName(month, part)))
            {
                return month;
            }
        }

        return null;
    }

    private int AddQuoted(string pattern, int start)
    {
        int end = pattern.IndexOf(Literal, start + 1);
        if (end < 0)
        {
            throw new FormatException("a quote is not closed.");
        }

        _parts.Add((Literal, end == start + 1 ? "'" : pattern[(start + 1)..end]));
        return end + 1;
    }

    private int AddRun(string pattern, int start)
    {
        char letter = pattern[start];
        int end = pattern.AsSpan(start).IndexOfAnyExcept(letter) is >= 0 and int length ? start + length : pattern.Length;
        string run = pattern[start..end];
        bool isField = char.IsAsciiLetter(letter) || letter is '[' or ']' or '{' or '}' or '#';
        if (isField && !Supported.Contains(run))
        {
            throw new FormatException($"{run} is none of {string.Join(", ", Supported)}.");
        }

        _parts.Add((isField ? letter : Literal, run));
        return end;
    }
}
