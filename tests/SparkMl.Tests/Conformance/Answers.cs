namespace SparkMl.Tests;

/// <summary>What a fitted subject says about some rows.</summary>
internal static class Answers
{
    public static Frame Of(Estimator estimator, IEnumerable<Sample> training, IEnumerable<Sample> scored)
    {
        Transformer model = estimator.Fit(Sample.ToFrame(training), new Job { Warn = null });
        return model.Transform(Sample.ToFrame(scored)).Select(model.Outputs.Names);
    }

    public static void ShouldMatch(this Frame actual, Frame expected, double tolerance) =>
        ShouldMatch(Make.Cells(actual), Make.Cells(expected), tolerance);

    public static void ShouldMatch(object?[] actual, object?[] expected, double tolerance) => actual.Should().NotBeEmpty().And.Equal(
        expected, (a, b) => Equals(a, b) || (a is double x && b is double y && Math.Abs(x - y) <= tolerance * (1 + Math.Abs(y))));
}
