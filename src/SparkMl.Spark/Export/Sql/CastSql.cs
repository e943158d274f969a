namespace SparkMl.Spark;

/// <summary>Our casts, which Spark's own would turn into errors under ANSI. Timestamps and times are microseconds.</summary>
/// <param name="pipeline">Gets a helper column for each value that is needed twice.</param>
/// <param name="writesWholesPlainly">Whether the number 7 becomes the text 7 rather than 7.0.</param>
internal sealed class CastSql(SparkPipeline pipeline, bool writesWholesPlainly = false)
{
    private const string Blanks = "[^!-~]*";
    private const string EndsWithZone = "'-[0-9]+[ T][0-9:.]+ *([+-]|Z|UTC|GMT)'";
    private const string NamesRegion = "'[A-SU-Za-z]'";

    public static string Missing(ColumnType? type) => $"CAST(NULL AS {NameOf(type)})";

    public static string Constant(object? value, ColumnType? type) => value switch
    {
        bool flag => flag ? "true" : "false",
        double number => number == 0 && double.IsNegative(number) ? "CAST('-0.0' AS DOUBLE)" : Sql.Number(number),
        long days when type is DateType => $"date_from_unix_date({Sql.Whole((int)days)})",
        long whole => Sql.Long(whole),
        string text => Sql.Text(text),
        _ => Missing(type),
    };

    /// <summary>An integer as a decimal, in which no sum or product of two overflows.</summary>
    public static string Widened(string whole) => $"CAST({whole} AS DECIMAL(19))";

    /// <summary>The last 64 bits of a decimal.</summary>
    public static string Wrapped(string exact) =>
        $"CAST(pmod({exact} + 9223372036854775808, 18446744073709551616) - 9223372036854775808 AS BIGINT)";

    public string Convert(string value, ColumnType? from, ColumnType to) => (from, to) switch
    {
        (null, _) => Missing(to),
        _ when from.Name == to.Name => value,
        (TextType, _) => Reading(value, to),
        (NumberType, TextType) when writesWholesPlainly => Using(value, number =>
            $"IF(abs({number}) <= {1L << 53}D AND {number} = floor({number}), CAST(floor({number}) AS STRING), CAST({number} AS STRING))"),
        (TimestampType, TextType) => $"CAST({ClockSql.ToClock(value)} AS STRING)",
        (TimeType, TextType) => $"substring(CAST({ClockSql.ToClock(value)} AS STRING), 12)",
        (NumberType, IntegerType) => Cut(value),
        (DateType, TimestampType) => ClockSql.OfDate(value),
        (TimestampType, DateType) => ClockSql.ToDate(value),
        (TimestampType, IntegerType) => $"CAST(floor({Widened(value)} / {ClockSql.Second}) AS BIGINT)",
        (TimestampType, NumberType) => $"({value} / {ClockSql.Second}D)",
        (IntegerType, TimestampType) => Using(value, seconds =>
            $"coalesce(try_multiply({seconds}, {ClockSql.Second}L), floor({seconds} * {ClockSql.Second}D))"),
        (NumberType, TimestampType) => Using(value, seconds =>
            $"IF(abs({seconds}) = {Sql.Number(double.PositiveInfinity)}, NULL, {Cut($"({seconds} * {ClockSql.Second}D)")})"),
        _ => $"CAST({value} AS {NameOf(to)})",
    };

    /// <summary>A cast to a type by its name in SQL, which may be narrower than the type that holds the result.</summary>
    public string Cast(string value, ColumnType? from, ColumnType to, string name)
    {
        string wide = Convert(value, from, to);
        int spareBits = name switch { "int" => 32, "smallint" => 48, "tinyint" => 56, _ => 0 };
        if (spareBits == 0)
        {
            return name == "float" ? $"CAST(CAST({wide} AS FLOAT) AS DOUBLE)" : wide;
        }

        if (from is TextType or TimestampType)
        {
            return Checked(wide, name);
        }

        string held = from is NumberType ? Using(wide, Saturated) : wide;
        return $"shiftright(shiftleft({held}, {spareBits}), {spareBits})";
    }

    public string TryCast(string value, ColumnType? from, ColumnType to, string name) => to is IntegerType
        ? Checked(from is TextType or NumberType ? value : Convert(value, from, to), name)
        : Cast(value, from, to, name);

    /// <summary>Writes SQL that mentions a value more than once. Nested copies would double its length at each level.</summary>
    public string Using(string value, Func<string, string> write)
    {
        bool isSimple = !value.Contains('`', StringComparison.Ordinal) || value is ['`', .., '`'];
        return write(isSimple ? value : Sql.Name(pipeline.Compute("part", value)));
    }

    private static string NameOf(ColumnType? type) => type switch
    {
        BooleanType => "BOOLEAN",
        TextType => "STRING",
        DateType => "DATE",
        WholeType => "BIGINT",
        _ => "DOUBLE",
    };

    private static string Checked(string value, string name) => $"CAST(try_cast({value} AS {name}) AS BIGINT)";

    private static string Saturated(string whole) =>
        $"CASE WHEN {whole} > 2147483647 THEN 2147483647L WHEN {whole} < -2147483648 THEN -2147483648L ELSE {whole} END";

    private static string WithoutDecimals(string text) =>
        $"regexp_replace(regexp_replace({text}, '^({Blanks}[+-]?)[.]', '$10.'), '(?<=[0-9])[.][0-9]*(?={Blanks}$)', '')";

    // Unlike a cast, these two saturate.
    private string Cut(string value) => Using(value, number => $"IF({number} < 0, ceil({number}), floor({number}))");

    private string Reading(string text, ColumnType to) => to switch
    {
        NumberType => Sql.TryNumber(text),
        IntegerType => $"try_cast({WithoutDecimals(text)} AS BIGINT)",
        TimestampType => Using(text, time => $"CASE WHEN {time} RLIKE {EndsWithZone} THEN unix_micros(try_cast({time} AS TIMESTAMP)) " +
            $"WHEN {time} NOT RLIKE {NamesRegion} THEN {ClockSql.OfClock(time)} END"),
        TimeType => ClockSql.OfClock($"concat('1970-01-01 ', nullif(trim({text}), ''))"),
        _ => $"try_cast({text} AS {NameOf(to)})",
    };
}
