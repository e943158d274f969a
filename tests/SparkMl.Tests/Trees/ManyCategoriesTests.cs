namespace SparkMl.Tests;

public class ManyCategoriesTests
{
    public static TheoryData<string, int> Stages => new()
    {
        { "tree", 2 },
        { "forest", 2 },
        { "gbt", 2 },
        { "forest:impurity=entropy,weightCol=w", 5 },
        { "gbt", 5 },
        { "tree-regressor", 0 },
        { "forest-regressor:maxDepth=10", 0 },
        { "gbt-regressor:weightCol=w", 0 },
        { "gbt-regressor:lossType=absolute,maxIter=60", 0 },
    };

    [Theory]
    [MemberData(nameof(Stages))]
    public void A_noise_column_costs_next_to_nothing(string spec, int classes)
    {
        foreach (int rows in new[] { 600, 3000 })
        {
            Skill(spec, classes, rows, effect: 0, withTown: true)
                .Should().BeGreaterThan(Skill(spec, classes, rows, effect: 0, withTown: false) - 0.025).And.BeGreaterThan(0.3);
        }
    }

    [Theory]
    [MemberData(nameof(Stages))]
    public void An_informative_column_still_helps(string spec, int classes) =>
        Skill(spec, classes, 3000, effect: 3, withTown: true)
            .Should().BeGreaterThan(Skill(spec, classes, 3000, effect: 3, withTown: false) + 0.05);

    [Theory]
    [InlineData(32, true)]
    [InlineData(33, false)]
    public void Only_many_categories_need_more_than_one_row_each(int towns, bool isFitted)
    {
        double[] labels = Make.Values(towns, row => row % 2);
        Frame data = Frame.FromColumns(("town", Enumerable.Range(0, towns).Select(row => $"t{row}").ToArray()), ("label", labels))
            .Through(new StringIndexer { InputCol = "town", OutputCol = "code" })
            .Through(new VectorAssembler { InputCols = ["code"] });

        TreeFit.Answers("tree-regressor", data).SequenceEqual(labels).Should().Be(isFitted);
    }

    [Theory]
    [InlineData("forest:numTrees=3,maxDepth=7,weightCol=w", 3)]
    [InlineData("gbt:maxIter=3", 2)]
    [InlineData("tree-regressor:maxDepth=9", 0)]
    public void The_discount_is_the_same_on_any_workers(string spec, int classes) => TreeFit.AssertSameOnAnyWorkers(
        spec, Towns(2000, classes, effect: 1, seed: 1).Through(new TableFeaturizer { ForTrees = true, Except = ["label", "w"] }));

    // The accuracy, or R2, on new rows.
    private static double Skill(string spec, int classes, int rows, double effect, bool withTown)
    {
        var featurizer = new TableFeaturizer { ForTrees = true, InputCols = withTown ? ["a", "b", "c", "town"] : ["a", "b", "c"] };
        Frame scored = new Pipeline(featurizer, StageSpec.Parse(spec)).Fit(Towns(rows, classes, effect, seed: 1), TreeFit.Quiet)
            .Transform(Towns(4000, classes, effect, seed: 2));
        return classes > 0 ? scored.EvaluateClassifier(job: TreeFit.Quiet).Accuracy : scored.EvaluateRegressor(job: TreeFit.Quiet).R2;
    }

    private static Frame Towns(int count, int classes, double effect, int seed)
    {
        (double[][] rows, double[] values) = TreeFit.Noisy(count, seed);
        var random = new Random(seed + 10);
        int[] towns = [.. rows.Select(_ => random.Next(200))];
        double[] labels = Make.Values(count, row => values[row] + (effect * Math.Sin(7 * towns[row])));
        double ClassOf(double label) => Math.Clamp(Math.Floor((label / 2) + (classes / 2.0)), 0, classes - 1);
        return Frame.FromColumns(
            ("a", Array.ConvertAll(rows, row => row[0])),
            ("b", Array.ConvertAll(rows, row => row[1])),
            ("c", Array.ConvertAll(rows, row => row[2])),
            ("town", Array.ConvertAll(towns, town => $"t{town}")),
            ("w", Make.Values(count, _ => 0.2 + random.NextDouble())),
            ("label", classes > 0 ? Array.ConvertAll(labels, ClassOf) : labels));
    }
}
