using System.IO.Pipelines;
using System.Text;
using SparkMl.Spark;

namespace SparkMl.Tests;

public sealed class TransformTests
{
    private static readonly PipelineModel Model = new Pipeline(new TableFeaturizer(), new KnnClassifier { K = 1 })
        .Fit(Frame.FromColumns(("v", new[,] { { 0.0, 0 }, { 9, 9 } }), ("x", new[] { 0, 1 }), ("label", new[] { "low", "high" })));

    private static readonly TransformOptions Options =
        new(["id", "x", "v"]) { Select = ["id", "prediction", "probability", "probability_low"] };

    [Theory]
    [InlineData(
        "007\u00011.0E-7\u0001[1.0,2.5]\n\\N\u0001true\u0001[8.0,null]",
        "007\u0001low\u0001[0,1]\u00011\n\\N\u0001high\u0001[1,0]\u00010\n")]
    [InlineData("ü\t\\N\t[1.0,2.5]\n", "ü\tlow\t[0,1]\t1\n")]
    [InlineData("a\tNaN\t9.0\u00029.0\n", "a\thigh\t1\u00020\t0\n")]
    [InlineData("", "")]
    public void Each_form_is_answered_in_kind(string rows, string answers) => Run(rows, Options).Should().Be(answers);

    [Theory]
    [InlineData("a\t1\t[1,2]\nb\tc\t1\t[1,2]\n", "Row 2: it has 4 fields, but there are 3 columns*")]
    [InlineData("a\u00011\u0001[1,2]\n\n", "Row 2: it has 1 field,*")]
    [InlineData("a\tone\t[1,2]\n", "Row 1: column 'x' holds 'one'*")]
    [InlineData("a\t1\t[1]\n", "Row 1: column 'v' holds 1 value*")]
    [InlineData("a\t-Infinity\t[1,2]\n", "knn: Row 1:*too large*")]
    public void A_bad_row_fails_loudly(string rows, string message) =>
        FluentActions.Invoking(() => Run(rows, Options)).Should().Throw<BadDataException>().WithMessage(message);

    [Fact]
    public void Wrong_columns_fail_before_any_row()
    {
        FluentActions.Invoking(() => Run("", new(["x"]))).Should().Throw<SchemaException>().WithMessage("*no column 'v'*");
        FluentActions.Invoking(() => Run("", Options with { Select = ["nope"] })).Should().Throw<SchemaException>().WithMessage("*'nope'*");
    }

    [Fact]
    public async Task A_row_is_answered_while_the_input_stays_open()
    {
        (Pipe rows, Pipe answers) = (new(), new());
        Task<long> running = Task.Run(() => SparkTransform.Run(Model, rows.Reader.AsStream(), answers.Writer.AsStream(), new(["x", "v"])));
        using var reader = new StreamReader(answers.Reader.AsStream());

        foreach ((string sent, string answer) in new[] { ("0\t[0,0]\n1\t[9,", "low"), ("9]\n", "high") })
        {
            await rows.Writer.WriteAsync(Encoding.UTF8.GetBytes(sent));
            (await reader.ReadLineAsync().WaitAsync(TimeSpan.FromMinutes(1))).Should().Be(answer);
        }

        await rows.Writer.CompleteAsync();
        (await running).Should().Be(2);
    }

    private static string Run(string rows, TransformOptions options)
    {
        using var output = new MemoryStream();
        SparkTransform.Run(Model, new MemoryStream(Encoding.UTF8.GetBytes(rows)), output, options);
        return Encoding.UTF8.GetString(output.ToArray());
    }
}
