using System.Globalization;

namespace SparkMl;

/// <summary>Makes an axis of days since 1970, whose ticks are round years, months, days or times of day.</summary>
internal static class CalendarAxis
{
    private const int MostTicks = 5;
    private const int Minute = 60, Hour = 60 * Minute, Day = 24 * Hour;
    private const double DaysPerMonth = 30.44;

    // Well within the years that a DateTime holds.
    private const double FirstDay = -718_000, LastDay = 2_896_000;

    private static readonly int[] SecondSteps =
    [
        1, 2, 5, 15, 30, Minute, 2 * Minute, 5 * Minute, 15 * Minute, 30 * Minute,
        Hour, 2 * Hour, 3 * Hour, 6 * Hour, 12 * Hour, Day, 2 * Day, 4 * Day, 7 * Day, 14 * Day,
    ];

    private static readonly int[] MonthSteps = [1, 2, 3, 6, 12, 24, 60, 120, 240, 600, 1200, 2400, 6000, 12_000, 24_000];

    /// <summary>Null for days beyond the usual calendar.</summary>
    public static Axis? Of(string title, double first, double last, TemporalType type)
    {
        double leastDays = type.HasTime ? 1.0 / Day : 1;
        double margin = Math.Max(leastDays, (last - first) / 50);
        double from = first - margin;
        double to = last + margin;
        if (from < FirstDay || to > LastDay)
        {
            return null;
        }

        double rough = Math.Max(leastDays, (to - from) / MostTicks);
        IEnumerable<(double, string)> ticks = Array.Find(SecondSteps, step => (double)step / Day >= rough) is > 0 and int seconds
            ? EvenTicks(from, to, seconds, type.HasDate)
            : MonthTicks(from, to, MonthSteps.FirstOrDefault(step => step * DaysPerMonth >= rough, MonthSteps[^1]));
        return new Axis(title, from, to, ticks);
    }

    private static IEnumerable<(double, string)> EvenTicks(double from, double to, int step, bool hasDate)
    {
        string format = step switch
        {
            < Minute => "HH:mm:ss",
            _ when !hasDate => "HH:mm",
            < Day => "MM-dd HH:mm",
            _ => "yyyy-MM-dd",
        };
        for (double second = Math.Ceiling(from * Day / step) * step; second <= to * Day; second += step)
        {
            yield return Tick(DateTime.UnixEpoch.AddSeconds(second), format);
        }
    }

    private static IEnumerable<(double, string)> MonthTicks(double from, double to, int step)
    {
        for (int month = ((MonthOf(from) / step) + 1) * step; month <= MonthOf(to); month += step)
        {
            yield return Tick(new DateTime(month / 12, (month % 12) + 1, 1), step < 12 ? "yyyy-MM" : "yyyy");
        }
    }

    // Months count from the year 0, so that round steps give round years.
    private static int MonthOf(double day)
    {
        DateTime date = DateTime.UnixEpoch.AddDays(day);
        return (12 * date.Year) + date.Month - 1;
    }

    private static (double, string) Tick(DateTime time, string format) =>
        ((time - DateTime.UnixEpoch).TotalDays, time.ToString(format, CultureInfo.InvariantCulture));
}
