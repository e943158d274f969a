namespace SparkMl.Spark;

/// <summary>Timestamps as microseconds since 1970, on which the session's zone has no effect.</summary>
internal static class ClockSql
{
    public const long Second = 1_000_000;
    public const long Minute = 60 * Second;
    public const long Hour = 60 * Minute;
    public const long Day = 24 * Hour;

    private const string Epoch = "TIMESTAMP_NTZ '1970-01-01 00:00:00'";

    /// <summary>The microseconds of a clock's reading, or null if it is none.</summary>
    public static string OfClock(string clock) =>
        $"CAST(CAST(try_cast({clock} AS TIMESTAMP_NTZ) - {Epoch} AS DECIMAL(20, 6)) * 1000000 AS BIGINT)";

    public static string OfDate(string date) => $"try_multiply(CAST(unix_date({date}) AS BIGINT), {Day})";

    public static string ToClock(string microseconds) => $"({Epoch} + INTERVAL '0.000001' SECOND * {microseconds})";

    public static string ToDate(string microseconds) => $"CAST({ToClock(microseconds)} AS DATE)";

    public static string TimeOfDay(string microseconds) => $"pmod({microseconds}, {Day})";
}
