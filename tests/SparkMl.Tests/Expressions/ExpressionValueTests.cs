using System.Globalization;
using static SparkMl.Functions;

namespace SparkMl.Tests;

public class ExpressionValueTests
{
    // More than a block, and no multiple of a vector.
    private static readonly Sample[] Rows = Sample.Draw(1103);
    private static readonly Frame Table = Frame.FromObjects(Rows);

    private static readonly Dictionary<string, Func<Sample, object?>> Oracles = new()
    {
        ["x + y * 2 - n"] = row => row.X + (row.Y * 2) - row.N,
        ["x / y"] = row => row.Y == 0 ? null : row.X / row.Y,
        ["n * n - 3"] = row => (row.N * row.N) - 3,
        ["7 % n"] = row => row.N == 0 ? null : 7 % row.N,
        ["n / 2"] = row => row.N / 2.0,
        ["x > y"] = row => double.IsNaN(row.X + row.Y) ? null : row.X > row.Y,
        ["n <= 1 AND flag"] = row => (row.N is null ? null : row.N <= 1) & row.Flag,
        ["n != 1 OR NOT flag"] = row => (row.N is null ? null : row.N != 1) | !row.Flag,
        ["x <=> y"] = row => row.X.Equals(row.Y),
        ["n IN (1, 2, NULL)"] = row => row.N is 1 or 2 ? true : null,
        ["sqrt(x) IS NULL"] = row => !(row.X >= 0),
        ["log(x)"] = row => row.X > 0 ? Math.Log(row.X) : null,
        ["round(x)"] = row => Math.Round(row.X, MidpointRounding.AwayFromZero),
        ["coalesce(x, y, -1)"] = row => new[] { row.X, row.Y, -1 }.First(double.IsFinite),
        ["greatest(x, y)"] = row => double.MaxNumber(row.X, row.Y),
        ["CASE WHEN flag THEN n WHEN x > 0 THEN 9 END"] = row => row.Flag == true ? row.N : row.X > 0 ? 9 : null,
        ["if(flag, upper(trim(word)), 'no')"] = row => row.Flag == true ? row.Word?.Trim().ToUpperInvariant() : "no",
        ["word + 1"] = row => row.Word == "12" ? 13.0 : null,
        ["concat_ws('-', word, n)"] = row => string.Join('-', new object?[] { row.Word, row.N }.OfType<object>()),
        ["year(day) * 100 + month(day)"] = row => (row.Day?.Year * 100L) + row.Day?.Month,
        ["weekofyear(day)"] = row => row.Day is { } day ? (long)ISOWeek.GetWeekOfYear(day) : null,
        ["dayofweek(at)"] = row => (long?)row.At?.DayOfWeek + 1,
        ["hour(at)"] = row => (long?)row.At?.Hour,
        ["add_months(day, n)"] = row => row.N is { } months ? row.Day?.AddMonths((int)months) : null,
        ["datediff(at, day)"] = row => row.At is { } at ? (long?)DateOnly.FromDateTime(at).DayNumber - row.Day?.DayNumber : null,
        ["day < '1990-06-01'"] = row => row.Day is null ? null : row.Day < new DateOnly(1990, 6, 1),
        ["to_timestamp(date_format(at, 'd MMM yyyy HH:mm:ss'), 'd MMM yyyy HH:mm:ss')"] = row => row.At,
    };

    public static TheoryData<string> Expressions => [.. Oracles.Keys];

    [Theory]
    [MemberData(nameof(Expressions))]
    public void A_batch_and_a_single_row_give_what_plain_code_does(string expression)
    {
        ComputedColumnsModel model = Make.Reload(new ComputedColumns($"out={expression}").Fit(Table));
        ColumnType type = model.Outputs[0].Type;
        object?[] expected = [.. Rows.Select(row => Comparable(Oracles[expression](row)))];

        model.Transform(Table).ToObjects(row => Comparable(ValueOf(row, type))).Should().Equal(expected);

        Predictor predictor = model.CreatePredictor();
        RowBuffer buffer = predictor.CreateBuffer();
        foreach ((Sample row, object? value) in Rows.Zip(expected).Take(60))
        {
            row.Fill(buffer, model.Inputs);
            predictor.Predict(buffer);
            object? single = type switch
            {
                TextType => buffer.GetText("out"),
                NumberType => buffer.GetNumber("out"),
                _ => buffer.GetWhole("out"),
            };
            Comparable(single).Should().Be(value);
        }
    }

    [Theory]
    [InlineData("concat(a, '-', upper(b))")]
    [InlineData("if(a < b, a, substring(b, length(a)))")]
    [InlineData("concat_ws(a, b, a, b, a, b, a, b, a, b)")]
    [InlineData("a IN ('ab', '12') OR instr(b, a) > 0")]
    [InlineData("'always'")]
    public void Text_that_is_held_as_codes_gives_the_same_values(string expression)
    {
        string?[] words = [.. Rows.Select(row => row.Word).Distinct()];
        TextColumn Coded(IEnumerable<Sample> rows) => new(words, rows.Select(row => (ushort)Array.IndexOf(words, row.Word)).ToArray());
        object?[] Computed(params TextColumn[] columns) =>
            Make.Cells(Frame.From(new Partition(new Schema(Field.Text("a"), Field.Text("b")), columns)).WithColumn("out", expression));
        TextColumn[] coded = [Coded(Rows), Coded(Enumerable.Reverse(Rows))];

        Computed(coded).Should().Equal(Computed(Array.ConvertAll(coded, column => new TextColumn(column.Values.ToArray()))));
    }

    [Fact]
    public void Where_keeps_the_true_rows_in_order_for_any_partitions()
    {
        Sample[] expected = [.. Rows.Where(row => row.X / 2 < row.N && row.Word == "ab")];

        Frame kept = Table.Repartition(5).Where(Col("x") / 2 < Col("n") & Col("word") == "ab");

        expected.Should().NotBeEmpty();
        Make.Cells(kept, Make.On(3)).Should().Equal(Make.Cells(Frame.FromObjects(expected)));
    }

    [Fact]
    public void A_filter_sees_the_columns_as_they_are_after_the_steps_before_it()
    {
        Frame computed = Make.Numbered(6).WithColumn("n", "n * 2").WithColumn("half", "n / 2").WithColumn("N", "-1");

        Make.Cells(computed.Where("n > 6").Select("n", "half")).Should().Equal(8.0, 10.0, 4.0, 5.0);
        computed.Where("N > 0").Count().Should().Be(0);
    }

    [Fact]
    public void Operators_and_functions_spell_what_SQL_would()
    {
        Expr built = When(!(Col("a b") > 1) | Col("end").IsIn("it's", "x"), -(Col("a") - (Col("b") - -2)) % 3.0)
            .When(Col("d").Between(new DateOnly(2024, 1, 31), Col("e")), Round(Log1p(Col("a")), 2))
            .Otherwise(double.PositiveInfinity);

        built.ToString().Should().Be(
            "CASE WHEN NOT `a b` > 1 OR `end` IN ('it\\'s', 'x') THEN -(a - (b - -2)) % 3.0 " +
            "WHEN d BETWEEN CAST('2024-01-31' AS DATE) AND e THEN round(log1p(a), 2) ELSE CAST('Infinity' AS DOUBLE) END");
        built.Columns.Should().Equal("a b", "end", "a", "b", "d", "e");
    }

    [Fact]
    public void Integers_stay_exact_from_step_to_step() => Frame.FromColumns(("n", new[] { 3 }))
        .WithColumn("big", "n * 3002399751580331")
        .WithColumn("next", "big + 2")
        .ToIntegers("next").Should().Equal(9_007_199_254_740_995);

    [Fact]
    public void A_row_of_numbers_allocates_nothing()
    {
        Predictor predictor = new ComputedColumns("a=round(log1p(x) / y, 2)", "b=if(a > 0, year(day), n % 2)").Fit(Table).CreatePredictor();
        RowBuffer row = predictor.CreateBuffer().Set("X", 3).Set("Y", 2).Set("N", 5).Set("Day", new DateOnly(2020, 2, 2));
        predictor.Predict(row);

        long before = GC.GetAllocatedBytesForCurrentThread();
        predictor.Predict(row);
        long allocated = GC.GetAllocatedBytesForCurrentThread() - before;

        allocated.Should().Be(0);
        row.GetNumber("a").Should().Be(0.69);
        row.GetNumber("b").Should().Be(2020);
    }

    private static object? ValueOf(Row row, ColumnType type) => type switch
    {
        TextType => row.GetText("out"),
        NumberType => row.GetNumber("out"),
        BooleanType => row.GetBoolean("out"),
        DateType => row.GetDate("out"),
        TimestampType => row.GetDateTime("out"),
        _ => row.GetInteger("out"),
    };

    private static object? Comparable(object? value) => value switch
    {
        double number => double.IsNaN(number) ? null : number,
        bool flag => flag ? 1L : 0L,
        DateOnly date => Moment.Of(date).Day,
        DateTime time => (time - DateTime.UnixEpoch).Ticks / TimeSpan.TicksPerMicrosecond,
        _ => value,
    };
}
