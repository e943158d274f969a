using System.Globalization;

namespace SparkMl.Spark.Tests.Expressions;

/// <summary>Seeded rows, in which each column has every awkward value of its type, and random ones.</summary>
internal static class AwkwardRows
{
    private const int Count = 120;

    private static readonly double[] Numbers =
    [
        double.NaN, 0, -0.0, 1, -1, 2, 0.5, -0.5, 1.5, 2.5, -2.5, 0.125, 1.005, 0.285, -2.675, 0.1, 15, 25, 250, 1e-3, 9.9e-4, 1e-10,
        1e-300, 1e7, 9999999, 123456.789, 3e9, -3e9, 2147483647.5, 4503599627370497, 1e19, -1e19, 1e300, double.MaxValue, 709.9, -745,
        double.PositiveInfinity, double.NegativeInfinity,
    ];

    private static readonly long?[] Integers =
    [
        null, 0, 1, -1, 2, -7, 15, 25, -25, 128, 300, 40_000, 20240229, 20230229, int.MaxValue, int.MinValue, 1L << 31, (1L << 32) + 2,
        (1L << 53) + 1, 5_000_000_000_000_000_000, long.MaxValue, long.MinValue, long.MinValue + 1,
    ];

    // None ends with a carriage return, before which only Java finds a $.
    private static readonly string?[] Texts =
    [
        null, "", " ", "a", "A", "aaa", "aaaa b", "  padded ", "\ttab\n", "a\r\nb", "it's", "a_b%c", "a-b--c", "b", "-", "\\", "see sense",
        "Stra\u00dfe", "\u0130I\u0131", "\u039f\u0394\u039f\u03a3 \u03a3", "\ufb01\u01c5\u00b5\u017f", "e\u0301\u00e9", "\ud83d\ude00",
        "a\ud83d\ude00\ud83d\ude00b", "\uff5e", "\ud801\udc00", "\u00a01", "\u0663", "0", "1", "2", "-3", "+4", " 12 ", "1.5", "-1.9", ".5",
        "5.", ".", "1e3", "1E-2", "1d", "2f", "1,5", "1.2.3", "007", "300", "3000000000", "9223372036854775807", "9223372036854775808",
        "NaN", "inf", "-Infinity", "true", " Yes", "N", "f", "2024", "2024-02", "2024-02-29", "2023-02-29", "1969-12-31 23:59:59.5",
    ];

    // A time without a date, a zone's name and a hexadecimal number are absent: the manual says that only Spark reads them.
    // With another seed, an expression may cut one out of a longer text.
    private static readonly string?[] DateTexts =
    [
        null, "", "2024-02-29", "2023-02-29", "2024-2-9", " 2024-12-31 ", "1900-03-01", "0001-01-01", "1582-10-10", "+12345-01-01",
        "-0044-03-15", "2024-13-01", "2024-01-31x", "2024-01-31 x", "2024-01-31T", "24-01-31", "2024/01/31", "2024-01-31 08",
        "2024-01-31 08:05", "2024-01-31 08:05:09", "2024-01-31T8:5:9", "2024-01-31 08:05:09.12", "2024-01-31 08:05:09.123456789",
        "2024-01-31 24:00:00", "2024-01-31 23:59:60", "2024-01-31T23:30:00Z", "2024-01-31 23:30:00-05:00", "2024-01-31 00:30:00 +0100",
        "2024-01-31 00:30:00.5 UTC", "2024-01-31 00:30:00+1", "2021-03-14 02:30:00", "2021-11-07 01:30:00", "31.12.2024", "1.2.03",
        "31.04.2024", "29.02.2024 13:45", "20240229", "2024022", "-20240229", "+20240229", "+120240229",
        "5 Mar 1969", "5 MAR 1969", "March 5, 1969", "02/29/2024", "1969",
    ];

    // With the hours that New York skipped and repeated, since exports are run there.
    private static readonly string[] Moments =
    [
        "1970-01-01", "1969-12-31 23:59:59.999999", "1969-12-31 23:59:58.5", "2024-02-29 12:00", "2023-02-28", "2000-02-29 23:59:59",
        "1900-02-28 06:07:08.009", "2024-01-31", "2024-12-30", "2021-01-03", "2020-12-31", "2021-03-14 02:30", "2021-11-07 01:30",
        "2021-11-07 06:30", "1582-10-10", "0001-01-01", "9999-12-31 23:59:59",
    ];

    public static Frame Make(int seed)
    {
        var random = new Random(seed);
        T[] Column<T>(T[] awkward, Func<T> other)
        {
            T Either() => random.Next(2) == 0 ? other() : awkward[random.Next(awkward.Length)];
            T[] values = [.. awkward, .. Enumerable.Range(0, Count - awkward.Length).Select(_ => Either())];
            random.Shuffle(values);
            return values;
        }

        const DateTimeStyles InUtc = DateTimeStyles.AssumeUniversal;
        DateTimeOffset?[] moments = [null, .. Moments.Select(text => DateTimeOffset.Parse(text, CultureInfo.InvariantCulture, InUtc))];
        double[] Doubles() => Column(Numbers, () => random.Next(-9000, 9000) / 1000.0);
        long?[] Longs() => Column(Integers, () => random.Next(-9, 60));
        string?[] Words() => Column(Texts, () => new string(random.GetItems<char>("ab -1", random.Next(6))));
        bool?[] Flags() => Column<bool?>([null, true, false], () => random.Next(2) == 0);
        DateTimeOffset?[] Times() => Column(moments, () => DateTimeOffset.FromUnixTimeMilliseconds(random.Next() * 1234L - (1L << 39)));
        DateOnly?[] Dates() => [.. Times().Select(time => time is { } known ? DateOnly.FromDateTime(known.DateTime) : (DateOnly?)null)];
        return Frame.FromColumns(
            ("x", Doubles()),
            ("y", Doubles()),
            ("j", Longs()),
            ("k", Longs()),
            ("i", Column<int?>([null, 0, 1, -1, 2, 12, 31], () => random.Next(-14, 15))),
            ("s", Words()),
            ("u", Words()),
            ("w", Column(DateTexts, () => $"{random.Next(1890, 2100)}-{random.Next(1, 13):00}-{random.Next(1, 32):00}")),
            ("p", Flags()),
            ("q", Flags()),
            ("d", Dates()),
            ("c", Dates()),
            ("t", Times()),
            ("z", Times()));
    }
}
