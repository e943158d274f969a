namespace SparkMl.Metrics.Tests;

public class WeightTests
{
    private static readonly double[] Weights = [0.5, 2, 1.25, 0, 3, 1, 0.1, 4];

    [Theory]
    [InlineData(1)]
    [InlineData(1e-200)]
    [InlineData(1e200)]
    public void Scores_match_scikit_learn_whatever_the_unit_of_the_weights(double unit)
    {
        double[] weights = Array.ConvertAll(Weights, weight => weight * unit);
        bool[] actual = [true, false, true, true, false, false, true, false];
        double[] scores = [0.9, 0.8, 0.8, 0.6, 0.6, 0.4, 0.3, 0.1];
        var matrix = new ConfusionMatrix<bool>();
        var curves = new BinaryCurves();
        var loss = new LogLoss();
        var errors = new RegressionErrors();

        matrix.Add(actual, Array.ConvertAll(scores, score => score > 0.5), weights);
        curves.Add(actual, scores, weights);
        loss.Add([.. scores.Select((score, i) => actual[i] ? score : 1 - score)], weights);
        errors.Add([3, 0.5, 2, 7, 12, 1, 4, 6], [2.5, 0, 2.25, 8, 9, 1, 5, 4], weights);

        // With sample_weight in scikit-learn 1.9.1.
        ClassificationReport classes = matrix.Report();
        RegressionReport numbers = errors.Report();
        ShouldBeClose([curves.AreaUnderRoc, curves.AreaUnderPrecisionRecall, loss.Value], [0.9, 0.5983244390887703, 0.6204238552145342]);
        ShouldBeClose(
            [classes.Accuracy, classes.Macro.F1, classes.Weighted.Precision], [0.569620253164557, 0.5346141999075928, 0.8678102277010196]);
        ShouldBeClose([.. classes.ConfusionWeights.SelectMany(row => row).Select(weight => weight / unit)], [5, 5, 0.1, 1.75]);
        ShouldBeClose(
            [numbers.Mse, numbers.Mae, numbers.Rmsle, numbers.R2],
            [3.696466244725739, 1.5748945147679327, 0.2917155959767591, 0.7977096080399073]);
        (classes.Rows, loss.Rows, numbers.Rows).Should().Be((7, 7, 7));
    }

    [Fact]
    public void Whole_weights_are_repeated_rows_also_when_merged_with_unweighted_ones()
    {
        for (int seed = 0; seed < 50; seed++)
        {
            var random = new Random(seed);
            All[] parts = [new(), new(), new()];
            var repeated = new All();
            for (int row = 0; row < 60; row++)
            {
                int label = row / 3 % 3;
                double score = random.Next(8) / 8.0;
                int weight = row % 3 == seed % 3 ? random.Next(4) : 1;
                parts[row % 3].Add(label, score, weight);
                for (int copy = 0; copy < weight; copy++)
                {
                    repeated.Add(label, score, 1);
                }
            }

            parts[0].Merge(parts[1]);
            parts[0].Curves.Roc().Should().NotBeEmpty();
            parts[0].Merge(parts[2]);

            ShouldBeClose(parts[0].Scores(), repeated.Scores());
            parts[0].Curves.Roc().Should().Equal(repeated.Curves.Roc());
            parts[0].Curves.PrecisionRecall().Should().Equal(repeated.Curves.PrecisionRecall());
        }
    }

    [Fact]
    public void A_row_of_weight_0_is_absent_whatever_it_holds()
    {
        var all = new All();
        all.Add(0, 0.25, 1);
        all.Add(1, 0.5, 1);
        double[] before = all.Scores();

        all.Add(7, double.NaN, 0);
        all.Errors.Add([double.NaN], [1], [0]);

        all.Scores().Should().Equal(before);
        all.Matrix.Labels.Should().Equal(0, 1);
        all.Matrix.Report().HasWeights.Should().BeFalse();
    }

    [Theory]
    [InlineData(-1, "*index 1 is -1*")]
    [InlineData(double.NaN, "*index 1 is missing*")]
    [InlineData(double.PositiveInfinity, "*index 1 is Infinity*")]
    public void A_batch_with_a_bad_weight_adds_nothing(double bad, string message)
    {
        var all = new All();
        Action[] batches =
        [
            () => all.Matrix.Add([1, 1], [1, 1], [1, bad]),
            () => all.Curves.Add([true, true], [1, 1], [1, bad]),
            () => all.Loss.Add([1, 1], [1, bad]),
            () => all.Errors.Add([1, 1], [1, 1], [1, bad]),
        ];

        batches.Should().AllSatisfy(batch => batch.Should().Throw<ArgumentException>().WithMessage(message));
        all.Scores().Should().OnlyContain(score => double.IsNaN(score));
    }

    [Fact]
    public void Baselines_and_text_follow_the_weights()
    {
        var matrix = new ConfusionMatrix<string>();
        var errors = new RegressionErrors();

        matrix.Add(["a", "a", "b"], ["a", "b", "b"], [0.5, 0.5, 3]);
        errors.Add([0, 4], [1, 1], [3, 1]);

        (matrix.Report().BaselineLabel, matrix.Report().BaselineAccuracy).Should().Be(("b", 0.75));
        matrix.Report().ToString().Should().EndWith("accuracy 0.8750 (3.5 of 4 by weight; 2 of 3 rows)");
        (errors.Report().BaselineMean, errors.Report().BaselineRmse).Should().Be((1, Math.Sqrt(3)));
    }

    private static void ShouldBeClose(double[] actual, double[] expected) =>
        actual.Should().Equal(expected, (a, b) => Math.Abs(a - b) < 1e-13);

    private sealed class All
    {
        public ConfusionMatrix<int> Matrix { get; } = new();

        public BinaryCurves Curves { get; } = new();

        public LogLoss Loss { get; } = new();

        public RegressionErrors Errors { get; } = new();

        public void Add(int label, double score, double weight)
        {
            Matrix.Add(label, (int)(3 * score), weight);
            Curves.Add(label == 1, score, weight);
            Loss.Add(score, weight);
            Errors.Add(label, score, weight);
        }

        public void Merge(All other)
        {
            Matrix.Merge(other.Matrix);
            Curves.Merge(other.Curves);
            Loss.Merge(other.Loss);
            Errors.Merge(other.Errors);
        }

        public double[] Scores()
        {
            ClassificationReport classes = Matrix.Report();
            RegressionReport numbers = Errors.Report();
            return
            [
                classes.Accuracy, classes.BaselineAccuracy, classes.Macro.F1, classes.Weighted.Precision, Loss.Value, Curves.AreaUnderRoc,
                Curves.AreaUnderPrecisionRecall, numbers.Mse, numbers.Mae, numbers.Rmsle, numbers.R2, numbers.BaselineRmse,
            ];
        }
    }
}
