using SparkMl.Metrics;

namespace SparkMl.Tests;

public class PrintingTests
{
    private static readonly Frame Towns =
        Frame.FromColumns(("町", new[] { "東京", "Zu\u0308rich", "🇨🇭" }), ("n", new[] { 1, 20, 3 }));

    [Theory]
    [InlineData("Bern", 4)]
    [InlineData("東京ａｶ", 7)]
    [InlineData("서울", 4)]
    [InlineData("e\u0301\u200b", 1)]
    [InlineData("👩‍👩‍👧❤️", 4)]
    [InlineData("𠮷", 2)]
    public void Width_is_that_in_a_terminal(string text, int columns) => Display.Width(text).Should().Be(columns);

    [Fact]
    public void Wide_characters_line_up_in_frames_and_in_metrics()
    {
        Towns.Preview().Split('\n').Should().Equal("町       n", "------  --", "東京     1", "Zu\u0308rich  20", "🇨🇭       3", "");

        var matrix = new ConfusionMatrix<string>();
        matrix.Add("東京", "東京");
        matrix.Add("Bern", "東京");
        var narrow = new ConfusionMatrix<string>();
        narrow.Add("Tkyo", "Tkyo");
        narrow.Add("Bern", "Tkyo");
        matrix.ToString().Should().Be(narrow.Report().ToString().Replace("Tkyo", "東京", StringComparison.Ordinal));
    }

    [Fact]
    public void A_frame_and_a_row_name_their_first_columns()
    {
        Frame wide = Frame.FromColumns(Enumerable.Range(0, 784).Select(i => ($"p{i}", (Array)new[] { 0.5 })));

        wide.ToString().Should().StartWith("Frame(p0: number, p1: number,").And.EndWith("p11: number, and 772 more columns)");
        Towns.Collect().Rows.First().ToString().Should().Be("町: 東京, n: 1");
    }

    [Fact]
    public void A_pipeline_lists_its_stages_with_the_parameters_that_were_set()
    {
        Estimator vote = StageSpec.Parse("vote:voting=soft", members: [new KnnClassifier { K = 9 }, new NaiveBayes()]);

        new Pipeline(new TableFeaturizer { Except = ["id"] }, new Pca { K = 7 }, vote).ToString().Split('\n').Should().Equal(
            "pipeline", "  1. table:except=id", "  2. pca:k=7", "  3. vote:voting=soft", "     1. knn:k=9", "     2. bayes");
    }

    [Fact]
    public void Every_stage_prints_its_name() =>
        Variants.TakingMissingValues.Values.Concat(Variants.RefusingMissingValues.Values)
            .Should().AllSatisfy(stage => stage.ToString().Should().StartWith(stage.Name).And.NotContain("System."));

    [Fact]
    public void A_model_and_a_jobs_statistics_say_what_they_hold()
    {
        var job = new Job { Statistics = new JobStatistics() };
        Frame line = Frame.FromColumns(("x", new[] { 0.0, 1, 2 }), ("label", new[] { 1.0, 3.5, 6 }));

        PipelineModel model = new Pipeline(new TableFeaturizer(), new LinearRegression()).Fit(line, job);

        model.ToString().Should().ContainAll("1. table", "2. linear", "2.5", "Inputs of type number: x");
        job.Statistics.ToString().Should().Match("Reading took * s. 0 bytes were read, *\nworker*tasks*busy seconds\n*");
    }
}
