using static SparkMl.Tests.Tables;
using static SparkMl.Tests.TreeFit;

namespace SparkMl.Tests;

/// <summary>The growth policy can be exchanged alone.</summary>
public class TreePartsTests
{
    [Fact]
    public void A_leaf_wise_policy_makes_the_splits_that_gain_most()
    {
        // After the root, the right half still holds the two largest steps.
        double[] labels = [0, 1, 2, 3, 1000, 1010, 1100, 1101];
        double[][] rows = Make.Rows(8, 1, (row, _) => row);

        TreeRegressorModel model = Fit(new DecisionTreeRegressor(), new VarianceObjective(), new LeafWiseGrowth(4), rows, labels);

        Predict(model, rows).Should().Equal([1.5, 1.5, 1.5, 1.5, 1000, 1010, 1100.5, 1100.5], Within(1e-9));
    }

    [Fact]
    public void A_leaf_wise_policy_without_a_limit_grows_the_same_trees()
    {
        (double[][] rows, double[] labels) = Noisy(300);
        var forest = new RandomForestRegressor { NumTrees = 2, MaxDepth = 4 };

        TreeRegressorModel model = Fit(forest, new VarianceObjective(), new LeafWiseGrowth(int.MaxValue), rows, labels);

        Predict(model, rows).Should().Equal(Predict(forest.Fit(Table(rows, labels)), rows));
    }

    private static double[] Predict(TreeRegressorModel model, double[][] rows) =>
        model.Transform(Frame.FromColumns(("features", rows))).ToNumbers("prediction");

    // Fits in this process and across workers, which must agree.
    private static TreeRegressorModel Fit(
        TreeRegressor settings, Objective objective, IGrowthPolicy growth, double[][] rows, double[] labels)
    {
        var schema = new Schema([Field.Vector("features", rows[0].Length), Field.Number("label") with { Role = ColumnRole.Label }]);
        var examples = Frame.From(new Partition(schema, [Make.Column(rows), NumericColumn.Of(labels)]));
        TreeRegressorModel On(Job job) => new(settings, TreeTraining.Run(settings, objective, examples, job, growth).Trees);

        TreeRegressorModel model = On(Quiet);
        Make.Bytes(On(Quiet with { Engine = new InProcessEngine(Registry.BuiltIn) })).Should().Equal(Make.Bytes(model));
        return model;
    }
}
