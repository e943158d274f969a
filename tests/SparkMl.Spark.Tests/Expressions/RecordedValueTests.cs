using System.Text.RegularExpressions;
using SparkMl.Spark.Tests.Parameters;

namespace SparkMl.Spark.Tests.Expressions;

public sealed partial class RecordedValueTests
{
    // What Spark 4.1.2 gave, as text, with ANSI mode off and in UTC. A live test confirms it.
    private const string Table = """
        7 / 2 => 3.5
        7 / 0 => NULL
        -7 % 3 => -1
        7 % -3 => 1
        7.5D % 0 => NULL
        pmod(-7, 3) => 2
        pmod(-7, -3) => -1
        pmod(-7.5D, 2) => 0.5
        -7 DIV 2 => -3
        -9223372036854775808 DIV -1 => -9223372036854775808
        -9223372036854775808 % -1 => 0
        9223372036854775807 + 1 => -9223372036854775808
        abs(-9223372036854775808) => -9223372036854775808
        2 + 3 * 4 % 5 - -1 => 5
        1 + 2 || 3 => 33
        '3' + 4 => 7.0
        -'3' => -3.0
        -0D => -0.0
        -(0D) => -0.0
        0D = -(0D) => true
        round(2.5D) => 3.0
        round(-2.5D) => -3.0
        bround(2.5D) => 2.0
        round(1.005D, 2) => 1.01
        bround(0.285D, 2) => 0.28
        round(-0.2D) => 0.0
        round(25, -1) => 30
        bround(25, -1) => 20
        round(9223372036854775807, -1) => -9223372036854775806
        floor(-0.5D) => -1
        ceil(1e30) => 9223372036854775807
        sign(-3) => -1.0
        log(0) => NULL
        log1p(-1) => NULL
        log(1, 2) => Infinity
        log(2, 8) => 3.0
        pow(0, -1) => Infinity
        exp(710) => Infinity
        CAST(1e7 AS STRING) => 1.0E7
        CAST(9999999D AS STRING) => 9999999.0
        CAST(0.00099D AS STRING) => 9.9E-4
        CAST(-1.9D AS INT) => -1
        CAST(3e9 AS INT) => 2147483647
        CAST(3000000000 AS INT) => -1294967296
        CAST(300 AS TINYINT) => 44
        CAST(3e9 AS SMALLINT) => -1
        CAST('300' AS TINYINT) => NULL
        CAST(' -1.9 ' AS INT) => -1
        CAST('.' AS INT) => 0
        CAST('1e3' AS INT) => NULL
        CAST('1e3' AS DOUBLE) => 1000.0
        CAST('2f' AS DOUBLE) => 2.0
        CAST('-inf' AS DOUBLE) => -Infinity
        CAST(' Yes' AS BOOLEAN) => true
        CAST('2' AS BOOLEAN) => NULL
        CAST(CAST(0.1D AS FLOAT) AS DOUBLE) => 0.10000000149011612
        try_cast('1.9' AS INT) => NULL
        try_cast(3e9 AS INT) => NULL
        try_cast(1e19 AS BIGINT) => NULL
        '1.5' = 1 => true
        '1.5' > 1.2D => true
        '10' < '9' => true
        '1.0' IN (1, 2) => false
        true = 1 => true
        true = 2 => false
        NULL AND false => false
        NULL OR false => NULL
        NOT 1 = 2 AND false => false
        1 IN (2, NULL) => NULL
        1 NOT IN (1, NULL) => false
        NULL <=> NULL => true
        NULL IS NOT TRUE => true
        2 BETWEEN NULL AND 1 => false
        coalesce(NULL, 1, 2.5D) => 1.0
        coalesce(1.5D, 'a') => 1.5
        nullif(1, 1D) => NULL
        greatest(1, NULL, 3) => 3
        CASE NULL WHEN NULL THEN 1 ELSE 2 END => 2
        length('a\ud83d\ude00') => 2
        '\uff5e' < '\ud83d\ude00' => true
        upper('Stra\u00dfe \ufb01') => STRASSE FI
        lower('\u039f\u0394\u039f\u03a3 \u03a3') => οδος σ
        length(lower('\u0130')) => 2
        length(trim('\t a ')) => 3
        substring('hello', 0, 2) => he
        substring('hello', -7, 4) => he
        substring('hello', 4294967298) => ello
        right('hello', -1) => (empty)
        lpad('hello', 3, 'x') => hel
        rpad('a', 4, 'xy') => axyx
        instr('a', '') => 1
        replace('aaa', '', 'b') => aaa
        concat('a', NULL) => NULL
        concat_ws('-', 'a', NULL, 1) => a-1
        split_part('a-b', '-', 3) => (empty)
        split_part('a-b', '-', -1) => b
        substring_index('aaaa', 'aa', 2) => a
        'a_b' LIKE 'a\_b' => true
        '\ud83d\ude00' LIKE '_' => true
        '\u0663' RLIKE r'\d' => false
        regexp_extract('ab', '(x)?b') => (empty)
        regexp_replace('a\ud83d\ude00', '[^a]', '_') => a_
        regexp_replace('abc', 'b*', '-') => -a--c-
        CAST('2024-2-9 x' AS DATE) => 2024-02-09
        CAST('2023-02-29' AS DATE) => NULL
        CAST('2024' AS TIMESTAMP) => 2024-01-01 00:00:00
        CAST('2024-01-31 23:30:00-05:00' AS TIMESTAMP) => 2024-02-01 04:30:00
        CAST(TIMESTAMP '1969-12-31 23:59:59.5' AS BIGINT) => -1
        unix_timestamp(TIMESTAMP '1969-12-31 23:59:58.5') => -1
        unix_timestamp('2024-01-31') => NULL
        add_months(DATE '2024-01-31', 1) => 2024-02-29
        add_months(DATE '2023-02-28', 1) => 2023-03-28
        last_day('1900-02-01') => 1900-02-28
        weekofyear('2021-01-03') => 53
        dayofweek('1969-12-28') => 1
        trunc('2021-01-03', 'week') => 2020-12-28
        date_trunc('hour', '1969-12-31 23:59:59.5') => 1969-12-31 23:00:00
        datediff('2024-03-01', '2024-02-01 23:00:00') => 29
        DATE '9999-12-31' + 1 => +10000-01-01
        make_date(2023, 2, 29) => NULL
        to_date('1.2.99', 'd.M.yy') => 2099-02-01
        to_date('2024-1-31', 'yyyy-MM-dd') => NULL
        date_format('1969-03-05 07:08:09.1', 'd MMM yy, H:mm:ss.SSS') => 5 Mar 69, 7:08:09.100
        DATE '2024-01-31' < '2024-01-31 08:00' => false
        """;

    public static IReadOnlyList<(string Expression, string Value)> All { get; } =
        [.. Table.Split('\n').Select(line => line.Split(" => ")).Select(sides => (sides[0], sides[1]))];

    public static string Show(string? value) => value switch
    {
        null => "NULL",
        "" => "(empty)",
        _ => value,
    };

    [Fact]
    public void Tricky_expressions_give_the_values_that_spark_gave()
    {
        Frame row = Frame.FromColumns(("unread", new[] { 1.0 }));
        var model = new ComputedColumnsModel(row.Schema, All.Select((one, i) => ($"e{i}", Expr.Parse(one.Expression).Cast("string"))));

        Partition values = model.Transform(row).Collect();

        All.Select((one, i) => (one.Expression, Show(values.Texts($"e{i}")[0]))).Except(All).Should().BeEmpty();
    }

    [Fact]
    public void The_random_expressions_use_every_function_of_the_manual()
    {
        string manual = File.ReadAllText(Path.Combine(Manual.Repository, "docs/expressions.md"));
        string table = manual.Split("| For | Functions |")[1].Split("\n\n")[0];
        string generated = string.Join(' ', new RandomExpressions(1).All().Select(one => $"({one.Text})"));

        Listed().Matches(table).Select(name => name.Groups[1].Value).Should().HaveCountGreaterThan(90)
            .And.BeSubsetOf(Called().Matches(generated).Select(name => name.Groups[1].Value));
    }

    [GeneratedRegex(@"`(\w+)`")]
    private static partial Regex Listed();

    [GeneratedRegex(@"\b(\w+)\(")]
    private static partial Regex Called();
}
