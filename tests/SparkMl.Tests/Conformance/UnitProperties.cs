namespace SparkMl.Tests;

/// <summary>One feature's unit and origin change no answer.</summary>
public class UnitProperties
{
    public static TheoryData<string> IgnoringUnits => [.. Subjects.HeldTo(Property.Rescaling)];

    public static TheoryData<string> IgnoringOrigins => [.. Subjects.HeldTo(Property.Shifting)];

    [Theory]
    [MemberData(nameof(IgnoringUnits))]
    public void Rescaling_one_feature_changes_nothing(string name)
    {
        AssertUnchanged(name, value => value * 1e12, 1e-6);
        AssertUnchanged(name, value => value * 1e-12, 1e-6);
    }

    // A mean or an intercept near 2^30 keeps only seven decimals.
    [Theory]
    [MemberData(nameof(IgnoringOrigins))]
    public void Shifting_one_feature_changes_nothing(string name) => AssertUnchanged(name, value => value + (1 << 30), 1e-4);

    private static void AssertUnchanged(string name, Func<double, double> change, double tolerance)
    {
        Estimator estimator = Subjects.All[name].Estimator;
        Sample[] rows = Sample.Overlapping();
        Sample[] changed = Array.ConvertAll(rows, row => row.WithFeature(1, change));

        Answers.Of(estimator, changed, changed).ShouldMatch(Answers.Of(estimator, rows, rows), tolerance);
    }
}
