using static SparkMl.Tests.TreeFit;

namespace SparkMl.Tests;

/// <summary>How <c>boost</c> and <c>boost-regressor</c> grow, constrain and stop.</summary>
public class LeafWiseBoostTests
{
    private const string Plain = "validationFraction=0,subsamplingRate=1,featureSubsetStrategy=all";

    [Theory]
    [InlineData(false, 7, 0, 0, 1)]
    [InlineData(false, 12, 3, 2.5, 30)]
    [InlineData(true, 6, 1, 0, 0.5)]
    [InlineData(true, 9, 2, 0.7, 6)]
    public void It_grows_the_trees_of_a_naive_booster(bool classifies, int leaves, double l2, double l1, double leastWeight)
    {
        var random = new Random(3);
        double[][] rows = Make.Rows(600, 3, (_, _) => random.Next(8));
        double[] quantities = Array.ConvertAll(rows, row => (row[0] * row[1] / 5) - row[2] + 1 + random.Normal());
        string spec = FormattableString.Invariant(
            $"boost{(classifies ? "" : "-regressor")}:{Plain},maxIter=3,stepSize=0.5,maxLeaves={leaves},regLambda={l2},regAlpha={l1}") +
            FormattableString.Invariant($",minLeafWeight={leastWeight}");
        double[] labels = LabelsFor(spec, quantities);

        double[] expected = new NaiveBooster(rows, leaves, l2, l1, leastWeight).Fit(labels, classifies, rounds: 3, step: 0.5);

        Answers(spec, Table(rows, labels)).Should().Equal(expected, (ours, naive) => Math.Abs(ours - naive) < 2e-4);
    }

    [Theory]
    [InlineData("boost")]
    [InlineData("boost-regressor")]
    [InlineData("boost-regressor:lossType=absolute")]
    [InlineData("boost-regressor:lossType=poisson,regAlpha=0.5")]
    public void Constrained_features_move_the_answer_one_way(string stage)
    {
        var random = new Random(1);
        double[][] rows = Make.Rows(1500, 3, (_, _) => random.Next(30) == 0 ? double.NaN : 3 * random.NextDouble());
        double Known(double value) => double.IsNaN(value) ? 1 : value;
        double[] quantities = Array.ConvertAll(
            rows, row => Known(row[0]) + Math.Sin(6 * Known(row[0])) - Known(row[1]) + Math.Cos(4 * Known(row[2])) + random.Normal());
        double[] labels = stage == "boost" ? LabelsFor(stage, quantities) : Array.ConvertAll(quantities, value => Math.Max(0, value + 3));
        string free = $"{stage}{(stage.Contains(':', StringComparison.Ordinal) ? ',' : ':')}maxIter=25,stepSize=0.3,validationFraction=0";

        // For ten rows, a feature is swept from 0 to 3.
        double[][] Steps(string spec, int feature)
        {
            double[][] swept = Make.Rows(600, 3, (row, i) => i == feature ? row % 60 / 20.0 : rows[row / 60][i]);
            double[] answers = Answers(spec, Table(rows, labels), Frame.FromColumns(("features", swept)));
            return [.. answers.Chunk(60).Select(line => line.Zip(line[1..], (before, after) => after - before).ToArray())];
        }

        string constrained = $"{free},increasing=features_0,decreasing=features_1";
        Steps(constrained, 0).Should().OnlyContain(steps => steps.Min() >= 0).And.Contain(steps => steps.Sum() > 0.3);
        Steps(constrained, 1).Should().OnlyContain(steps => steps.Max() <= 0).And.Contain(steps => steps.Sum() < -0.3);
        Steps(constrained, 2).Should().Contain(steps => steps.Min() < 0 && steps.Max() > 0);
        Steps(free, 0).Should().Contain(steps => steps.Min() < 0);
    }

    [Fact]
    public void By_default_a_small_table_has_small_leaves()
    {
        double[] labels = Make.Values(16, row => 2 * row);
        Frame data = Table(Make.Rows(16, 1, (row, _) => row), labels);

        Answers("boost-regressor", data).Should().Equal(labels, (answer, label) => Math.Abs(answer - label) < 3);
        Answers("boost-regressor:minLeafWeight=10", data).Distinct().Should().ContainSingle();
    }

    [Fact]
    public void Early_stopping_that_keeps_no_round_is_named_as_the_cause()
    {
        // The held-out rows have the opposite slope.
        double[] held = Make.Values(40, row => row % 2);
        Frame data = Table(Make.Rows(40, 1, (row, _) => row), Make.Values(40, row => row % 2 == 0 ? row : 40 - row), held);

        StageSpec.Parse("boost-regressor:validationIndicatorCol=w,patience=3").Fit(data, new Job { Warn = null })
            .Warnings.Should().ContainMatch("boost-regressor: No round lowered the loss of the held-out rows, so*");
    }

    [Theory]
    [InlineData("boost-regressor:increasing=size", "increasing names 'size', which is no feature. The features are *'features_0'*")]
    [InlineData("boost-regressor:increasing=features_1,decreasing=features_1", "decreasing names 'features_1', which is increasing too.")]
    [InlineData("boost:decreasing=features_0", "*need a quantity or two classes*")]
    [InlineData("boost-regressor:quantile=0.9", "quantile needs lossType=quantile*")]
    public void Parameters_that_cannot_be_met_are_refused(string spec, string message)
    {
        Action fit = () => Answers(spec, Table(Noisy(30).Rows, Make.Values(30, row => row % 3)));

        fit.Should().Throw<ParameterException>().WithMessage($"*{message}");
    }

    [Fact]
    public void By_default_it_keeps_the_rounds_up_to_the_least_held_out_loss()
    {
        (double[][] rows, double[] labels) = Noisy(500);
        var stage = new BoostRegressor { StepSize = 0.3 };

        TreeRegressorModel kept = (stage with { Refit = false }).Fit(Table(rows, labels));
        TreeRegressorModel refitted = (stage with { Refit = true }).Fit(Table(rows, labels));

        List<double> curve = [.. kept.ValidationLossHistory];
        kept.NumTrees.Should().Be(curve.IndexOf(curve.Min())).And.BeInRange(2, curve.Count - 2);
        refitted.ValidationLossHistory.Should().Equal(curve);
        TreeRegressorModel onAllRows = (stage with { ValidationFraction = 0, MaxIter = refitted.NumTrees }).Fit(Table(rows, labels));
        refitted.PrintTree(refitted.NumTrees - 1).Should().Be(onAllRows.PrintTree(onAllRows.NumTrees - 1));
    }

    [Fact]
    public void A_handful_of_rows_are_all_learned_from()
    {
        double[][] rows = Make.Rows(40, 1, (row, _) => row);

        double[] answers = Answers("boost", Table(rows, Make.Values(40, row => row < 20 ? 0 : 1)));

        answers[..18].Should().OnlyContain(probability => probability < 0.1);
        answers[22..].Should().OnlyContain(probability => probability > 0.9);
    }

    [Theory]
    [InlineData(1e15, 1)]
    [InlineData(7, 1e12)]
    public void One_huge_label_or_weight_blurs_no_other_row(double label, double weight)
    {
        double[][] rows = Make.Rows(400, 1, (row, _) => row / 10);
        double[] labels = Make.Values(400, row => row >= 390 ? label : row / 100);
        double[] weights = Make.Values(400, row => row >= 390 ? weight : 1);

        double[] answers = Answers(
            $"boost-regressor:{Plain},weightCol=w,maxIter=40,stepSize=0.5,minLeafWeight=1", Table(rows, labels, weights));

        answers[..390].Should().Equal(labels[..390], (answer, expected) => Math.Abs(answer - expected) < 1e-3);
    }

    [Theory]
    [InlineData("boost:maxIter=2")]
    [InlineData("boost-regressor:maxIter=2,lossType=quantile,quantile=0.8,weightCol=w")]
    [InlineData("boost-regressor:maxIter=2,minInstancesPerNode=50,weightCol=w")]
    public void Threads_that_share_the_rows_of_a_tree_give_the_bytes_of_one(string spec)
    {
        (double[][] rows, double[] labels) = Noisy(50_001);
        Frame data = Table(rows, LabelsFor(spec, labels), Make.Values(rows.Length, row => 1 + (row % 3)));
        byte[] On(int threads) => Make.Bytes(StageSpec.Parse(spec).Fit(data, Quiet with { Engine = new LocalEngine(threads) }));

        On(3).Should().Equal(On(1));
    }

    [Fact]
    public void A_node_searches_only_the_features_that_it_draws()
    {
        (double[][] rows, double[] labels) = Noisy(300);
        var stage = new BoostRegressor { MaxIter = 40, StepSize = 0.001, MaxLeaves = 2, ValidationFraction = 0 };
        int[] Roots(string strategy)
        {
            TreeRegressorModel model = (stage with { FeatureSubsetStrategy = strategy }).Fit(Table(rows, labels));
            return [.. Enumerable.Range(0, model.NumTrees).Select(tree => model.GetNodes(tree)[0].Feature)];
        }

        Roots("all").Should().OnlyContain(feature => feature == 0);
        Roots("0.5").Count(feature => feature == 0).Should().BeInRange(10, 30);
    }

    /// <summary>Tries every split of every leaf, on the rows themselves.</summary>
    private sealed class NaiveBooster(double[][] rows, int maxLeaves, double l2, double l1, double leastWeight)
    {
        public double[] Fit(double[] labels, bool classifies, int rounds, double step)
        {
            double mean = labels.Average();
            double[] scores = Make.Values(rows.Length, _ => classifies ? Math.Log(mean / (1 - mean)) : mean);
            double[] Predict() => Array.ConvertAll(scores, score => classifies ? 1 / (1 + Math.Exp(-score)) : score);
            for (int round = 0; round < rounds; round++)
            {
                double[] predicted = Predict();
                double Weight(int[] leaf) => leaf.Sum(row => classifies ? predicted[row] * (1 - predicted[row]) : 1);
                double Shrunk(int[] leaf) => leaf.Sum(row => labels[row] - predicted[row]) is var sum ? sum - Math.Clamp(sum, -l1, l1) : 0;
                foreach (int[] leaf in Grow(Weight, leaf => Math.Pow(Shrunk(leaf), 2) / (Weight(leaf) + l2)))
                {
                    double value = step * Shrunk(leaf) / (Weight(leaf) + l2);
                    Array.ForEach(leaf, row => scores[row] += value);
                }
            }

            return Predict();
        }

        private List<int[]> Grow(Func<int[], double> weight, Func<int[], double> score)
        {
            List<int[]> leaves = [[.. Enumerable.Range(0, rows.Length)]];
            while (leaves.Count < maxLeaves)
            {
                (int[] parent, int[] left, int[] right) = leaves
                    .SelectMany(leaf => Enumerable.Range(0, 3 * 7).Select(test => (
                        Parent: leaf,
                        Left: Array.FindAll(leaf, row => rows[row][test / 7] <= test % 7),
                        Right: Array.FindAll(leaf, row => rows[row][test / 7] > test % 7))))
                    .Where(split => Math.Min(weight(split.Left), weight(split.Right)) >= leastWeight)
                    .MaxBy(split => score(split.Left) + score(split.Right) - score(split.Parent));
                if (score(left) + score(right) <= score(parent))
                {
                    break;
                }

                leaves.Remove(parent);
                leaves.AddRange(left, right);
            }

            return leaves;
        }
    }
}
