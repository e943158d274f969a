namespace SparkMl.Tests;

/// <summary>Weights mean what their learner declares.</summary>
public class WeightProperties
{
    private const double Tolerance = 1e-6;

    private static readonly Sample[] Rows = [.. Sample.Overlapping().Select((row, i) => row with { Weight = 1 + (i % 4) })];

    public static TheoryData<string> Weighted => Declaring(WeightMeaning.Unstated);

    public static TheoryData<string> Relative => Declaring(WeightMeaning.Relative);

    public static TheoryData<string> Counts => Declaring(WeightMeaning.Counts);

    [Theory]
    [MemberData(nameof(Weighted))]
    public void It_declares_what_its_weights_mean(string name) =>
        ((IWeightedLearner)Subjects.All[name].Estimator).WeightMeaning.Should().NotBe(WeightMeaning.Unstated);

    [Theory]
    [MemberData(nameof(Weighted))]
    public void Weights_change_the_answers(string name) =>
        Make.Cells(Fit(name, Rows)).Should().NotEqual(Make.Cells(Fit(name, Sample.Overlapping())));

    [Theory]
    [MemberData(nameof(Weighted))]
    public void A_row_of_weight_0_is_absent(string name)
    {
        IEnumerable<Sample> padded = Rows.SelectMany((row, i) => new[]
        {
            new Sample(Array.ConvertAll(row.Features, value => value * Math.Pow(3, i % 20)), i % 5, 1e9 * i, Weight: 0),
            row,
        });

        Fit(name, padded).ShouldMatch(Fit(name, Rows), Tolerance);
    }

    [Theory]
    [MemberData(nameof(Weighted))]
    public void A_row_of_weight_0_may_hold_anything(string name)
    {
        var unusable = new Sample([double.NaN, -1, double.PositiveInfinity, 1e300, 0], double.NaN, double.NaN, Weight: 0);

        Fit(name, Rows.Prepend(unusable)).ShouldMatch(Fit(name, Rows), Tolerance);
    }

    [Theory]
    [MemberData(nameof(Relative))]
    public void A_common_factor_changes_nothing(string name)
    {
        foreach (double factor in new[] { 1e-9, 0.001, 1e12 })
        {
            Fit(name, Rows.Select(row => row with { Weight = factor * row.Weight })).ShouldMatch(Fit(name, Rows), Tolerance);
        }
    }

    [Theory]
    [MemberData(nameof(Counts))]
    public void A_weight_of_2_is_the_row_twice(string name)
    {
        IEnumerable<Sample> repeated = Rows.SelectMany(row => Enumerable.Repeat(row with { Weight = 1 }, (int)row.Weight));

        Fit(name, Rows).ShouldMatch(Fit(name, repeated), Tolerance);
    }

    private static TheoryData<string> Declaring(WeightMeaning meaning) => [.. Subjects.All.Keys.Where(name =>
        Subjects.All[name].Estimator is IWeightedLearner && ((IWeightedLearner)WeighingAllRows(name)).WeightMeaning.HasFlag(meaning))];

    private static Frame Fit(string name, IEnumerable<Sample> training) => Answers.Of(WeighingAllRows(name), training, Rows);

    // The promises hold wherever no rows are sampled.
    private static Estimator WeighingAllRows(string name)
    {
        Estimator estimator = StageSpec.Set(Subjects.All[name].Estimator, "weightCol", "weight");
        if (estimator is ITreeEnsembleLearner)
        {
            estimator = StageSpec.Set(estimator, "subsamplingRate", "1");
        }

        return estimator is IForestLearner ? StageSpec.Set(estimator, "bootstrap", "false") : estimator;
    }
}
