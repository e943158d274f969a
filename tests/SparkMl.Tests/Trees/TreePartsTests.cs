using static SparkMl.Tests.Tables;
using static SparkMl.Tests.TreeFit;

namespace SparkMl.Tests;

/// <summary>The loss and the growth policy can each be exchanged alone.</summary>
public class TreePartsTests
{
    private static readonly Registry WithParts = Registry.BuiltIn
        .With(nameof(PoissonLoss), _ => new PoissonLoss())
        .With(LeafWiseGrowth.Load);

    [Fact]
    public void A_new_loss_takes_its_own_Newton_steps_on_any_engine()
    {
        double[] counts = Make.Values(90, row => row % 3 * (row % 5));
        double[][] rows = Make.Rows(90, 1, (row, _) => row % 3);
        double Expected(int group)
        {
            double mean = counts.Where((_, row) => row % 3 == group).Average();
            double score = Math.Log(counts.Average());
            for (int round = 0; round < 4; round++)
            {
                score += 0.5 * (mean - Math.Exp(score)) / Math.Exp(score);
            }

            return score;
        }

        var boosting = new GbtRegressor { MaxIter = 4, StepSize = 0.5 };

        TreeRegressorModel model = Fit(boosting, new BoostingObjective(new PoissonLoss()), new DepthWiseGrowth(), rows, counts);

        double[] scores = Predict(model, rows);
        scores[..3].Should().Equal(Make.Values(3, Expected), Within(1e-9));
        model.LossHistory[^1].Should().BeApproximately(counts.Zip(scores, PoissonLoss.Deviance).Average(), 1e-9);
    }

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
        Make.Bytes(On(Quiet with { Engine = new InProcessEngine(WithParts) })).Should().Equal(Make.Bytes(model));
        return model;
    }

    /// <summary>For counts, whose scores are the logarithms of their means.</summary>
    private readonly struct PoissonLoss : ILoss<PoissonLoss>
    {
        public static double Deviance(double count, double score) =>
            2 * ((count > 0 ? count * (Math.Log(count) - score) : 0) - count + Math.Exp(score));

        public double[] Start(LabelSummary labels) => [Math.Log(labels.Mean)];

        public double Of(double label, ReadOnlySpan<double> predictions, LabelScale scale) => Deviance(label, predictions[0]);

        public (double Gradient, double Curvature) Derivatives(double label, ReadOnlySpan<double> predictions, int output, LabelScale scale)
        {
            double mean = Math.Exp(predictions[0]);
            return (label - mean, mean);
        }
    }

    private sealed class LeafWiseGrowth(int maxLeaves) : IGrowthPolicy
    {
        public static LeafWiseGrowth Load(StateReader state) => new(state.GetInt32("maxLeaves"));

        public void Grow(TreeGrower grower, List<GrowingNode> tops) => tops.ForEach(top => Grow(grower, top));

        public void Save(StateWriter state) => state.Add("maxLeaves", maxLeaves);

        private void Grow(TreeGrower grower, GrowingNode top)
        {
            List<GrowingNode> waiting = [top];
            for (int leaves = 1; leaves < maxLeaves && waiting.Count > 0; leaves++)
            {
                GrowingNode best = waiting.MaxBy(node => node.GainIn(1))!;
                waiting.Remove(best);
                waiting.AddRange(grower.Expand([best]));
            }

            waiting.ForEach(node => node.StayLeaf());
        }
    }
}
