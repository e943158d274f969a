namespace SparkMl.Expressions;

/// <summary>The functions of dates and times. An instant is read in UTC.</summary>
internal static class DateFunctions
{
    public static Function? Find(string name) => name switch
    {
        "year" => OfDay(day => Days.Calendar(day).Year),
        "quarter" => OfDay(day => (Days.Calendar(day).Month + 2) / 3),
        "month" => OfDay(day => Days.Calendar(day).Month),
        "day" or "dayofmonth" => OfDay(day => Days.Calendar(day).Day),
        "dayofweek" => OfDay(day => ((Days.Weekday(day) + 1) % 7) + 1),
        "weekday" => OfDay(Days.Weekday),
        "dayofyear" => OfDay(Days.DayOfYear),
        "weekofyear" => OfDay(Days.WeekOfYear),
        "unix_date" => OfDay(day => day),
        "hour" => OfClock(time => Days.TimeOfDay(time.Whole) / Days.Hour),
        "minute" => OfClock(time => Days.TimeOfDay(time.Whole) / Days.Minute % 60),
        "second" => OfClock(time => Days.TimeOfDay(time.Whole) / Days.Second % 60),
        "datediff" or "date_diff" => new(2, site => Shift(site, SqlType.Integer, sign: -1, site.Date(0), site.Date(1))),
        "date_add" or "dateadd" => new(2, site => Shift(site, SqlType.Date, sign: 1, site.Date(0), site.Int32(1))),
        "date_sub" => new(2, site => Shift(site, SqlType.Date, sign: -1, site.Date(0), site.Int32(1))),
        "add_months" => new(2, AddMonths),
        "last_day" => new(1, site => site.Map(SqlType.Date, site.Date(0), date => Days.LastOfMonth(date.Whole))),
        "trunc" => new(2, site => Truncate(site, site.Date(0), site.Pattern(1, Days.Truncation))),
        "date_trunc" => new(2, site => Truncate(site, site.Timestamp(1), site.Pattern(0, Days.TimeTruncation))),
        "make_date" => new(3, MakeDate),
        "to_date" => new(1, 2, site => Read(site, SqlType.Date)),
        "to_timestamp" or "try_to_timestamp" => new(1, 2, site => Read(site, SqlType.Timestamp)),
        "date_format" => new(2, Format),
        "unix_timestamp" => new(1, 2, UnixSeconds),
        "timestamp_seconds" => new(1, site => Casts.Convert(site, site[0].Type.IsNumeric() ? site[0] : site.Number(0), SqlType.Timestamp)),
        _ => null,
    };

    /// <summary>The operator + if it has a date, or else null.</summary>
    public static Term? Sum(CallSite site) => Array.FindIndex(site.Arguments, term => term.Type == SqlType.Date) is >= 0 and int date
        ? Shift(site, SqlType.Date, sign: 1, site[date], DayCount(site, 1 - date))
        : null;

    /// <summary>The operator - if it has a date, or else null.</summary>
    public static Term? Difference(CallSite site)
    {
        if (site[1].Type is SqlType.Date or SqlType.Timestamp)
        {
            throw site.Mistake("Intervals are not supported; use datediff for days, or subtract each side's unix_timestamp for seconds.");
        }

        return site[0].Type == SqlType.Date ? Shift(site, SqlType.Date, sign: -1, site[0], DayCount(site, 1)) : null;
    }

    // Spark would read text as an interval, or as another date.
    private static Term DayCount(CallSite site, int argument) =>
        site[argument].Type == SqlType.Text ? throw site.Mismatch(SqlType.Date, SqlType.Text) : site.Int32(argument);

    private static Function OfDay(Func<long, long> part) =>
        new(1, site => site.Map(SqlType.Integer, site.Date(0), date => part(date.Whole)));

    private static Function OfClock(Func<Value, Value> part) =>
        new(1, site => site.Map(SqlType.Integer, site[0].Type == SqlType.Time ? site[0] : site.Timestamp(0), part));

    // Spark counts days in 32 bits, which also keeps every date within the calendar's reach.
    private static Term Shift(CallSite site, SqlType type, int sign, Term left, Term right) =>
        site.Map(type, left, right, (one, other) => (long)(int)(one.Whole + (sign * other.Whole)));

    private static Term AddMonths(CallSite site) =>
        site.Map(SqlType.Date, site.Date(0), site.Int32(1), (date, months) => Value.Of(Days.AddMonths(date.Whole, (int)months.Whole)));

    private static Term Truncate(CallSite site, Term term, Func<long, long> truncate) =>
        site.Map(term.Type, term, value => truncate(value.Whole));

    private static Term MakeDate(CallSite site) => site.Map(
        SqlType.Date,
        site.Int32(0),
        site.Int32(1),
        site.Int32(2),
        (year, month, day) => Value.Of(Days.Of(year.Whole, month.Whole, day.Whole)));

    private static Term Read(CallSite site, SqlType type)
    {
        // A column that a reader has already recognised needs no pattern.
        if (site.Count == 1 || site[0].Type is SqlType.Date or SqlType.Timestamp)
        {
            return Casts.Convert(site, site[0], type);
        }

        return Casts.Convert(site, ReadIn(site, site.Pattern(1, pattern => new DateLayout(pattern))), type);
    }

    private static Term ReadIn(CallSite site, DateLayout layout)
    {
        // A number such as 20240131 is read as its digits, not as 2.0240131E7.
        Term text = site[0].Type == SqlType.Number ? site.Convert(site.Integer(0), SqlType.Text) : site.Text(0);
        return site.Map(SqlType.Timestamp, text, cell => Value.Of(layout.Read(cell.Text)));
    }

    private static Term Format(CallSite site)
    {
        DateLayout layout = site.Pattern(1, pattern => new DateLayout(pattern));
        return site.Map(SqlType.Text, site.Timestamp(0), time => layout.Write(time.Whole));
    }

    private static Term UnixSeconds(CallSite site)
    {
        Term time = (site.Count, site[0].Type) switch
        {
            (1, SqlType.Text) => ReadIn(site, new DateLayout("yyyy-MM-dd HH:mm:ss")),
            (1, _) => site.Timestamp(0),
            _ => Read(site, SqlType.Timestamp),
        };
        return site.Map(SqlType.Integer, time, value => value.Whole / Days.Second);
    }
}
