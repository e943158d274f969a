using System.Text.RegularExpressions;
using SparkMl.Expressions;
using static SparkMl.Functions;

namespace SparkMl.Tests;

public partial class ExpressionMistakeTests
{
    private static readonly Frame Table = Frame.FromObjects(Sample.Draw(9));

    private static readonly string[] Pieces =
    [
        "x", "n", "flag", "word", "day", "at", "`x`", "1", "-2", "0.5", "1e400", "9223372036854775807", "'a%'", "'\\u12'", "'2020-02-30'",
        "'('", "NULL", "true", "+", "-", "*", "/", "%", "div", "||", "=", "<", "<=>", "AND", "OR", "NOT", "IS", "IN", "BETWEEN", "LIKE",
        "RLIKE", "CASE", "WHEN", "THEN", "ELSE", "END", "(", ")", ",", ".", "::", "CAST(", "AS", "int", "date",
        "'", "`", "--", "/*", "\ud83d",
    ];

    [Theory]
    [InlineData("x / wrod", "There is no column 'wrod'. The nearest name is 'Word'. That is at position 5 of \"x / wrod\".")]
    [InlineData("x + flag", "'+' takes numbers here, not booleans. Write CAST*position 3 *")]
    [InlineData("day > '31.12.2020'", "*takes dates here, not the text '31.12.2020'*")]
    [InlineData("'x' > 5", "*not the text 'x'*`backticks`*")]
    [InlineData("\"x\" = \"y\"", "Double quotes make text. Write the column 'x' in `backticks`*")]
    [InlineData("day - day", "Intervals are not supported; use datediff*")]
    [InlineData("if(flag, day, 1)", "'if' cannot take dates together with integers*")]
    [InlineData("word LIKE word", "Argument 2 of 'like' must be a constant*")]
    [InlineData("word RLIKE '(a)\\\\1'", "*needs backtracking*")]
    [InlineData("date_format(day, 'EEE')", "*EEE is none of yyyy*")]
    public void A_column_or_a_type_that_does_not_fit_is_named(string expression, string message) =>
        FluentActions.Invoking(() => Table.WithColumn("out", expression)).Should().Throw<SchemaException>().WithMessage(message);

    [Theory]
    [InlineData("x +", "Expected a value, but the text ends. That is at position 4 of \"x +\".")]
    [InlineData("(x + 1", "Expected ')', but the text ends*")]
    [InlineData("unit price", "*`backticks`*found 'price'*position 6 *")]
    [InlineData("x > 1 && y", "*Join conditions with AND*")]
    [InlineData("1 + soundex(word)", "The function 'soundex' is not supported. That is at position 5 *")]
    [InlineData("avg(x)", "*'avg' is not supported*in a query*")]
    [InlineData("pow(x)", "'pow' takes 2 arguments, but has 1*")]
    [InlineData("cast(x AS decimal(9, 2))", "There is no cast to 'decimal'*position 11 *")]
    [InlineData("word = 'a\u001b", "A quote is not closed. That is at position 8 of \"word = 'a\\u001b\".")]
    public void Wrong_syntax_is_shown_with_its_position(string expression, string message) =>
        FluentActions.Invoking(() => Expr.Parse(expression)).Should().Throw<ParameterException>().WithMessage(message);

    [Fact]
    public void A_filter_must_be_a_condition() =>
        FluentActions.Invoking(() => Table.Where(Col("x") + 1)).Should().Throw<SchemaException>().WithMessage("*gives numbers*'x + 1'*");

    [Theory]
    [InlineData("(", 100_000, "*256 levels*")]
    [InlineData("-", 1, null)]
    [InlineData("NOT ", 100_000, "*256 levels*")]
    [InlineData("1 + ", 255, null)]
    [InlineData("1 + ", 256, "*256 levels*")]
    [InlineData(" ", 1_000_000, "*1,000,000 characters*")]
    public void Depth_and_length_are_limited(string prefix, int count, string? message)
    {
        Action compute = () => Table.WithColumn("out", $"{string.Concat(Enumerable.Repeat(prefix, count))}x").Collect();

        if (message is null)
        {
            compute.Should().NotThrow();
        }
        else
        {
            compute.Should().Throw<ParameterException>().WithMessage(message);
        }
    }

    [Fact]
    public void Doubling_meets_a_limit_before_memory_ends()
    {
        FluentActions.Invoking(() => Enumerable.Range(0, 60).Aggregate(Col("x"), (sum, _) => sum + sum))
            .Should().Throw<ParameterException>().WithMessage("*10,000 terms*");
        FluentActions.Invoking(() => Table.WithColumn("out", "lpad(word, 2000000000, 'a')").Collect())
            .Should().Throw<BadDataException>().WithMessage("*10,000,000 characters*");
        FluentActions.Invoking(() => Table.WithColumn("out", "coalesce(word, lpad('', 1000, 'a'), lpad('', 9999999, 'a'))"))
            .Should().Throw<BadDataException>().WithMessage("*10,000,000 characters*");
    }

    [Fact]
    public void Every_function_in_the_manual_exists() => ManualFunctions().Should().HaveCountGreaterThan(90)
        .And.AllSatisfy(name => FunctionTable.Find(name, place: null).Should().NotBeNull());

    [Fact]
    public void Any_text_is_computed_or_refused() => Fuzz(1500);

    [SlowFact]
    public void Any_of_many_texts_is_computed_or_refused() => Fuzz(300_000);

    private static string[] ManualFunctions()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "README.md")))
        {
            folder = folder.Parent!;
        }

        string page = File.ReadAllText(Path.Combine(folder.FullName, "docs", "expressions.md"));
        string table = page.Split("## Functions")[1].Split("Any other function")[0];
        return [.. InBackticks().Matches(table).Select(match => match.Groups[1].Value)];
    }

    /// <summary>Tries jumbles, and calls of every function with any values. What parses must also read back from its own text.</summary>
    private static void Fuzz(int count)
    {
        var random = new Random(count);
        string[] functions = ManualFunctions();
        string[] values = Pieces[..18];
        string Arguments(int depth) => string.Join(',', Enumerable.Range(0, random.Next(1, 4)).Select(_ => Call(depth)));
        string Call(int depth) => depth == 0 || random.Next(3) == 0
            ? random.GetItems(values, 1)[0]
            : $"{random.GetItems(functions, 1)[0]}({Arguments(depth - 1)})";
        int computed = 0;
        for (int i = 0; i < count; i++)
        {
            string text = i % 2 == 0 ? Call(2) : string.Join(random.Next(4) == 0 ? "" : " ", random.GetItems(Pieces, random.Next(1, 7)));
            Exception? error = Record.Exception(() =>
            {
                var parsed = Expr.Parse(text);
                Record.Exception(() => Expr.Parse(parsed.ToString()).Should().Be(parsed)).Should().BeNull();
                Table.WithColumn("out", parsed).Preview();
                computed++;
            });
            (error is null or SparkMlException).Should().BeTrue("{0} gave {1}", text, error);
        }

        computed.Should().BeGreaterThan(count / 20);
    }

    [GeneratedRegex("`([a-z0-9_]+)`")]
    private static partial Regex InBackticks();
}
