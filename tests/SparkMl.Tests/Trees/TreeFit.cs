namespace SparkMl.Tests;

/// <summary>Short ways to make a table for a tree stage, and to get its answers.</summary>
internal static class TreeFit
{
    public static Job Quiet => new() { Warn = null };

    /// <summary>Columns <c>features</c>, <c>label</c> and <c>w</c>.</summary>
    public static Frame Table(double[][] rows, double[] labels, double[]? weights = null) =>
        Frame.FromColumns(("features", rows), ("label", labels), ("w", weights ?? Make.Values(rows.Length, _ => 1)));

    /// <summary>Four normal features, and a noisy quantity that follows three of them.</summary>
    public static (double[][] Rows, double[] Labels) Noisy(int count, int seed = 1)
    {
        var random = new Random(seed);
        double[][] rows = Make.Rows(count, 4, (_, _) => random.Normal());
        return (rows, Array.ConvertAll(rows, row => (2 * row[0]) + row[1] - Math.Abs(row[2]) + 0.8 + random.Normal()));
    }

    /// <summary>The quantity itself for a regressor, and its sign for a classifier.</summary>
    public static double[] LabelsFor(string spec, double[] quantities) =>
        StageSpec.Parse(spec) is IClassifier ? Array.ConvertAll(quantities, value => value > 0 ? 1.0 : 0) : quantities;

    /// <summary>A regressor's predictions, or a classifier's probabilities of the last class.</summary>
    public static double[] Answers(string spec, Frame training, Frame? scored = null)
    {
        Estimator stage = StageSpec.Parse(spec);
        Frame answers = stage.Fit(training, Quiet).Transform(scored ?? training);
        return stage is IClassifier ? Array.ConvertAll(answers.ToVectors("probability"), row => row[^1]) : answers.ToNumbers("prediction");
    }

    public static void AssertSameOnAnyWorkers(string spec, Frame data)
    {
        byte[] local = Make.Bytes(StageSpec.Parse(spec).Fit(data, Quiet));
        foreach (int workers in new[] { 2, 5 })
        {
            Make.Bytes(StageSpec.Parse(spec).Fit(data, Quiet with { Engine = new InProcessEngine(Registry.BuiltIn, workers) }))
                .Should().Equal(local);
        }
    }
}
