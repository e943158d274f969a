using MathNet.Numerics.Statistics;

namespace SparkMl.Tests;

/// <summary>One row of another scale does not take a column, or the labels, away from the other rows.</summary>
public class ExtremeRowProperties
{
    private static readonly Sample[] Rows = Sample.DecidedByFirstFeature();
    private static readonly double[] Extremes = [1e6, 1e15];

    public static TheoryData<string> Names => [.. Subjects.HeldTo(Property.ExtremeFeature)];

    public static TheoryData<string> Regressors =>
        [.. Subjects.HeldTo(Property.ExtremeLabel).Where(name => Subjects.All[name].Estimator is ILearner and not IClassifier)];

    [Theory]
    [MemberData(nameof(Names))]
    public void One_huge_feature_leaves_its_column_to_the_other_rows(string name)
    {
        // The second row is of the class with the larger values, so the huge one contradicts nothing.
        foreach (double extreme in Extremes)
        {
            AssertUnspoiled(name, Rows[1].WithFeature(0, _ => extreme));
        }
    }

    [Theory]
    [MemberData(nameof(Regressors))]
    public void One_huge_label_leaves_the_other_labels(string name)
    {
        // Beyond all other rows in every feature, it can be set apart from them.
        foreach (double extreme in Extremes)
        {
            AssertUnspoiled(name, new Sample([9, 9, 9, 9, 9], 1, extreme));
        }
    }

    private static void AssertUnspoiled(string name, Sample extreme)
    {
        Estimator estimator = Subjects.All[name].Estimator;
        Frame clean = Answers.Of(estimator, Rows, Rows);
        Frame spoiled = Answers.Of(estimator, Rows.Append(extreme), Rows);
        if (clean.Schema.FindPrediction() is { Target: not null } prediction)
        {
            double cleanSkill = Skill(clean, prediction);
            cleanSkill.Should().BeGreaterThan(0.1, "a model that learns nothing has nothing to lose");
            Skill(spoiled, prediction).Should().BeGreaterThan(0.8 * cleanSkill);
        }
        else
        {
            Spreads(spoiled).Should().Equal(Spreads(clean), (actual, expected) => Math.Abs(actual - expected) <= 0.1 * expected);
        }
    }

    // It is 1 for a perfect model, and 0 for the best constant.
    private static double Skill(Frame answers, Field prediction)
    {
        object?[] predicted = Make.Cells(answers.Select(prediction.Name));
        object?[] actual = Make.Cells(Sample.ToFrame(Rows).Select(prediction.Target!));
        if (prediction.Classes is not null)
        {
            return (2.0 * predicted.Zip(actual).Count(pair => Equals(pair.First, pair.Second)) / actual.Length) - 1;
        }

        // An error counts as the labels' range at most, since the extreme row's few neighbours may well follow it.
        double[] labels = [.. actual.Cast<double>()];
        double middle = labels.Median();
        double range = labels.Max() - labels.Min();
        double error = predicted.Cast<double>().Zip(labels, (a, b) => Math.Min(Math.Abs(a - b), range)).Average();
        return 1 - (error / labels.Average(label => Math.Abs(label - middle)));
    }

    private static IEnumerable<double> Spreads(Frame answers) => answers.Collect().Columns.OfType<NumericColumn>().SelectMany(column =>
        Make.Values(column.Width, position => Make.Values(column.RowCount, row => column[row, position]).StandardDeviation()))
        .Select(spread => double.IsNaN(spread) ? 0 : spread);
}
