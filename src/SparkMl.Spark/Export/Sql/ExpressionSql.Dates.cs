using System.Text.RegularExpressions;

namespace SparkMl.Spark;

// Dates and times. Spark's functions of timestamps go through the session's zone, whose clock may skip an hour.
internal sealed partial class ExpressionSql
{
    [GeneratedRegex("(?<time>[HmsS]+)|(?:'[^']*'|[^'HmsS])+")]
    private static partial Regex DateOrTimeFields();

    private string Date(TypedExpr part) => As(part, ColumnType.Date);

    private string Timestamp(TypedExpr part) => As(part, ColumnType.Timestamp);

    private string? OfDates(TypedExpr call) => (call.Name, call.Arguments) switch
    {
        ("year" or "quarter" or "month" or "day" or "dayofmonth" or "dayofweek" or "weekday" or "dayofyear" or "weekofyear", _) =>
            Whole(Same(call, Date)),
        ("unix_date" or "datediff" or "date_diff", _) => Whole(Same(call, Date)),
        ("hour", [var time]) => OfClock(time, ClockSql.Hour, 24),
        ("minute", [var time]) => OfClock(time, ClockSql.Minute, 60),
        ("second", [var time]) => OfClock(time, ClockSql.Second, 60),
        ("date_add" or "dateadd" or "date_sub" or "add_months" or "last_day", _) => Same(call, Date, Count),
        ("+" or "-", [{ Type: DateType } date, var days]) => $"({Date(date)} {call.Name} {Count(days)})",
        ("+", [var days, { Type: DateType } date]) => $"({Date(date)} + {Count(days)})",
        ("trunc", _) => Same(call, Date, Text),
        ("date_trunc", [{ Constant: string unit }, var time]) => Truncated(Timestamp(time), unit.ToLowerInvariant()),
        ("make_date", var parts) => $"try_cast(format_string('%05d-%d-%d', {string.Join(", ", parts.Select(Count))}) AS DATE)",
        ("to_date" or "to_timestamp" or "try_to_timestamp", _) => Read(call, call.Type!),
        ("date_format", [var time, { Constant: string pattern }]) => _casts.Using(Timestamp(time), sql => Formatted(sql, pattern)),
        ("unix_timestamp", [{ Type: TextType } text]) => $"({ReadIn(text, "'yyyy-MM-dd HH:mm:ss'")} DIV {ClockSql.Second})",
        ("unix_timestamp", _) => $"({Read(call, ColumnType.Timestamp)} DIV {ClockSql.Second})",
        ("timestamp_seconds", [{ Type: TextType } text]) => _casts.Convert(Number(text), ColumnType.Number, ColumnType.Timestamp),
        ("timestamp_seconds", [var seconds]) => Timestamp(seconds),
        _ => null,
    };

    private string OfClock(TypedExpr time, long unit, int count) =>
        $"({ClockSql.TimeOfDay(time.Type is TimeType ? Write(time) : Timestamp(time))} DIV {unit} % {count})";

    private string Truncated(string time, string unit)
    {
        long? step = unit switch
        {
            "day" or "dd" => ClockSql.Day,
            "hour" => ClockSql.Hour,
            "minute" => ClockSql.Minute,
            "second" => ClockSql.Second,
            _ => null,
        };
        return step is null
            ? ClockSql.OfDate($"trunc({ClockSql.ToDate(time)}, {Sql.Text(unit)})")
            : _casts.Using(time, sql => $"try_subtract({sql}, pmod({sql}, {step}))");
    }

    // Times are written on a day on which no zone changed its clock.
    private static string Formatted(string time, string pattern)
    {
        string clock = ClockSql.ToClock($"({ClockSql.TimeOfDay(time)} + {20 * ClockSql.Day})");
        IEnumerable<string> pieces = DateOrTimeFields().Matches(pattern).Select(fields =>
            $"date_format({(fields.Groups["time"].Success ? clock : ClockSql.ToDate(time))}, {Sql.Text(fields.Value)})");
        return $"IF({time} IS NULL, NULL, concat({string.Join(", ", pieces)}))";
    }

    private string Read(TypedExpr call, ColumnType type) => call.Arguments is [{ Type: not (DateType or TimestampType) } text, var pattern]
        ? _casts.Convert(ReadIn(text, Text(pattern)), ColumnType.Timestamp, type)
        : As(call.Arguments[0], type);

    private string ReadIn(TypedExpr text, string pattern)
    {
        string cell = text.Type is NumberType ? $"CAST({Integer(text)} AS STRING)" : Text(text);
        return $"unix_micros(try_to_timestamp(concat({cell}, '|Z'), concat({pattern}, '|X')))";
    }
}
