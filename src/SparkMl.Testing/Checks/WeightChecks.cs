using SparkMl.Authoring;
using SparkMl.Testing.Fixtures;

namespace SparkMl.Testing.Checks;

/// <summary>Weights mean what their learner declares.</summary>
internal sealed class WeightChecks(Subject subject)
{
    private const double Tolerance = 1e-6;

    private static readonly Example[] Rows = [.. SuiteData.Overlapping().Select((row, i) => row with { Weight = 1 + (i % 4) })];

    public IEnumerable<Check> All()
    {
        if (subject.Estimator is not IWeightedLearner)
        {
            yield break;
        }

        WeightMeaning meaning = ((IWeightedLearner)WithoutSampling(subject.Estimator)).WeightMeaning;
        yield return new("It declares what its weights mean", () => Declared(meaning));
        yield return new("Weights change the answers", Heeded);
        yield return new("A row of weight 0 is absent", ZeroIsAbsent);
        yield return new("A row of weight 0 may hold anything", ZeroMayHoldAnything);
        if (meaning.HasFlag(WeightMeaning.Relative))
        {
            yield return new("A common factor of the weights changes nothing", CommonFactor);
        }

        if (meaning.HasFlag(WeightMeaning.Counts))
        {
            yield return new("A weight of 2 is the row twice", Repetition);
        }
    }

    // The promises hold wherever no rows are sampled.
    private static Estimator WithoutSampling(Estimator estimator)
    {
        if (estimator is ITreeEnsembleLearner)
        {
            estimator = StageSpec.Set(estimator, "subsamplingRate", "1");
        }

        if (estimator is IBalancingClassifier)
        {
            estimator = StageSpec.Set(estimator, "classSampling", "none");
        }

        return estimator is IForestLearner ? StageSpec.Set(estimator, "bootstrap", "false") : estimator;
    }

    // A lone neighbour decides whatever it weighs, as does one at distance 0. Among three or more, rounding may break a tie.
    private static Estimator WithTwoVotes(Estimator estimator) => estimator switch
    {
        KnnClassifier knn => knn with { K = 2, Weights = NeighborWeights.Uniform },
        KnnRegressor knn => knn with { K = 2, Weights = NeighborWeights.Uniform },
        _ => estimator,
    };

    private static void Declared(WeightMeaning meaning) =>
        Expect.That(meaning != WeightMeaning.Unstated, "Its WeightMeaning is Unstated.");

    private void Heeded() => Expect.That(
        Answer(Rows).FirstDifference(Answer(SuiteData.Overlapping())) is not null,
        "With weights from 1 to 4, every answer is the same as with weights of 1.");

    private void ZeroIsAbsent()
    {
        static Example Wild(Example row, int i) =>
            new(Array.ConvertAll(row.Features, value => value * Math.Pow(3, i % 20)), Label: i % 5, Amount: 1e9 * i, Weight: 0);

        Unchanged("With a row of weight 0 before each row", Rows.SelectMany((row, i) => new[] { Wild(row, i), row }));
    }

    private void ZeroMayHoldAnything()
    {
        var unusable = new Example([double.NaN, -1, double.PositiveInfinity, 1e300, 0], double.NaN, double.NaN, Weight: 0);

        Unchanged("With a row of weight 0 and unusable values", Rows.Prepend(unusable));
    }

    private void CommonFactor()
    {
        foreach (double factor in new[] { 1e-9, 0.001, 1e12 })
        {
            Unchanged($"With all weights times {Answers.Show(factor)}", Rows.Select(row => row with { Weight = factor * row.Weight }));
        }
    }

    private void Repetition() => Unchanged(
        "With each row repeated as often as it weighed",
        Rows.SelectMany(row => Enumerable.Repeat(row with { Weight = 1 }, (int)row.Weight)));

    private void Unchanged(string circumstance, IEnumerable<Example> training) =>
        Answer(training).MustMatch(Answer(Rows), circumstance, Tolerance);

    private Answers Answer(IEnumerable<Example> training)
    {
        Estimator estimator = WithTwoVotes(WithoutSampling(subject.Estimator));
        if (estimator is not IWeightedLearner { WeightCol: SuiteData.WeightCol })
        {
            Expect.That(StageDescriptor.Of(estimator) is not null, $"Without [Stage], its WeightCol must be '{SuiteData.WeightCol}'.");
            estimator = StageSpec.Set(estimator, "weightCol", SuiteData.WeightCol);
        }

        return (subject with { Estimator = estimator }).Answer(training, Rows);
    }
}
