using System.Text;

namespace SparkMl.Tests.IO;

public sealed class DoubtTests : IDisposable
{
    private readonly TempFolder _folder = new();
    private readonly List<string> _warnings = [];

    private Job Listening => new() { Warn = _warnings.Add };

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("x;y\n1.500;1\n200;0\n", 1)]
    [InlineData("x;y\n1.500;1\n2.5;0\n", 0)]
    [InlineData("x,y\n1.500,1\n200,0\n", 0)]
    public void A_point_that_may_group_thousands_gets_a_warning(string text, int warnings)
    {
        Frame.ReadCsv(_folder.Write("t.csv", text), job: Listening).ToNumbers("x")[0].Should().Be(1.5);

        _warnings.Should().HaveCount(warnings);
    }

    [Fact]
    public void Evaluating_names_the_labels_that_the_model_never_saw()
    {
        double[][] rows = [[0], [1]];
        KnnClassifierModel model = new KnnClassifier { K = 1 }.Fit(Frame.FromArrays(rows, new[] { "no", "yes" }));

        model.Transform(Frame.FromArrays(rows, new[] { "no", "Yes" })).EvaluateClassifier(job: Listening).Accuracy.Should().Be(0.5);

        _warnings.Should().ContainSingle().Which.Should().Match("*never saw*Yes*");
    }

    [Fact]
    public void Control_characters_can_be_spelled_out()
    {
        using var output = new MemoryStream();

        Frame.FromColumns(("t", new[] { "\e[31mred" })).WriteCsv(output, new() { EscapeControls = true });

        Encoding.UTF8.GetString(output.ToArray()).Should().Be("t\n\\u001b[31mred\n");
    }
}
