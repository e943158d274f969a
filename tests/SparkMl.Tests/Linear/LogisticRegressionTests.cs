using static SparkMl.Tests.Tables;

namespace SparkMl.Tests;

public class LogisticRegressionTests
{
    private static readonly LogisticRegression Exact = new() { MaxIter = 2000, Tol = 1e-10 };

    [Theory]
    [InlineData(2, 0, 0, true, true)]
    [InlineData(2, 0.05, 1, true, true)]
    [InlineData(2, 0.05, 0.3, false, false)]
    [InlineData(4, 0, 0, true, true)]
    [InlineData(4, 0.02, 0.5, true, false)]
    [InlineData(3, 0.02, 1, false, true)]
    public void The_fit_meets_the_optimality_conditions_of_the_objective(
        int classes, double strength, double l1, bool standardize, bool intercept)
    {
        (double[][] rows, double[] labels) = Draw(400, 6, classes);
        LogisticRegression settings =
            Exact with { RegParam = strength, ElasticNetParam = l1, Standardization = standardize, FitIntercept = intercept };

        LogisticRegressionModel model = settings.Fit(Frame.FromArrays(rows, labels).Repartition(3));

        model.Summary.Converged.Should().BeTrue();
        model.Summary.LossHistory.Zip(model.Summary.LossHistory.Skip(1)).Should().OnlyContain(pair => pair.Second <= pair.First + 1e-13);
        AssertOptimal(model, rows, labels, 1e-7);
    }

    [Fact]
    public void A_fit_that_starts_in_floats_ends_at_the_double_precision_minimum_even_far_from_zero()
    {
        (double[][] rows, double[] labels) = Draw(30_000, 30, 3);
        LogisticRegression settings = Exact with { RegParam = 0.01 };

        LogisticRegressionModel model = settings.Fit(Frame.FromArrays(rows, labels));
        LogisticRegressionModel shifted =
            settings.Fit(Frame.FromArrays(Make.Rows(rows.Length, 30, (row, i) => rows[row][i] + 1e9), labels));

        AssertOptimal(model, rows, labels, 1e-7);
        shifted.CoefficientMatrix[1].Should().Equal(model.CoefficientMatrix[1], Within(1e-6));
    }

    [Fact]
    public void Gradient_descent_takes_plain_steps_from_zero()
    {
        (double[][] rows, double[] labels) = Draw(50, 3, 2);
        var expected = new double[4];
        for (int step = 0; step < 7; step++)
        {
            double[] errors =
                [.. rows.Select((row, i) => (1 / (1 + Math.Exp(-row.Append(1).Zip(expected, (x, w) => x * w).Sum()))) - labels[i])];
            expected = Make.Values(4, j => expected[j] - (0.1 * rows.Select((row, i) => errors[i] * (j < 3 ? row[j] : 1)).Average()));
        }

        LogisticRegressionModel model = new LogisticRegression
        {
            Solver = LogisticSolver.GradientDescent,
            StepSize = 0.1,
            MaxIter = 7,
            Standardization = false
        }
            .Fit(Frame.FromArrays(rows, labels));

        model.Coefficients.Append(model.Intercept).Should().Equal(expected, Within(1e-12));
        (model.Summary.Converged, model.Summary.Iterations, model.Summary.LossHistory.Count).Should().Be((false, 7, 8));
    }

    [Theory]
    [InlineData(LogisticSolver.GradientDescent)]
    [InlineData(LogisticSolver.Sgd)]
    [InlineData(LogisticSolver.Adagrad)]
    public void Every_solver_nears_the_same_minimum_even_on_rows_sorted_by_class(LogisticSolver solver)
    {
        (double[][] rows, double[] labels) = Draw(4000, 5, 3);
        Array.Sort(labels, rows);
        Frame sorted = Frame.FromArrays(rows, labels).Repartition(40);
        var settings = new LogisticRegression { RegParam = 0.01, ElasticNetParam = 0.5, MaxIter = 60 };

        (settings with { Solver = solver }).Fit(sorted).Summary.LossHistory[^1]
            .Should().BeApproximately(settings.Fit(sorted).Summary.LossHistory[^1], 0.003);
    }

    [Fact]
    public void A_weight_acts_as_so_many_copies_of_its_row()
    {
        (double[][] rows, double[] labels) = Draw(200, 3, 3);
        int[] copies = [.. Enumerable.Range(0, 200).SelectMany(row => Enumerable.Repeat(row, row % 4))];
        LogisticRegression settings = Exact with { RegParam = 0.1, Standardization = false };

        LogisticRegressionModel weighted = (settings with { WeightCol = "w" })
            .Fit(Frame.FromColumns(("features", rows), ("label", labels), ("w", Make.Values(200, row => row % 4 * 1e40))));
        LogisticRegressionModel repeated =
            settings.Fit(Frame.FromArrays(Array.ConvertAll(copies, row => rows[row]), Array.ConvertAll(copies, row => labels[row])));

        weighted.CoefficientMatrix.SelectMany(row => row).Should().Equal(repeated.CoefficientMatrix.SelectMany(row => row), Within(1e-7));
    }

    [Theory]
    [InlineData(LogisticFamily.Binomial)]
    [InlineData(LogisticFamily.Multinomial)]
    public void Separable_data_gives_finite_weights(LogisticFamily family)
    {
        Frame data = Frame.FromArrays(Make.Rows(20, 1, (row, _) => row), Make.Values(20, row => row / 10));

        LogisticRegressionModel model = new LogisticRegression { Family = family, MaxIter = 5000, Tol = 0 }.Fit(data);

        model.CoefficientMatrix.SelectMany(row => row).Concat(model.InterceptVector)
            .Should().OnlyContain(weight => double.IsFinite(weight));
        model.Accuracy(data).Should().Be(1);
    }

    [Fact]
    public void Running_out_of_iterations_is_flagged_and_warned_of()
    {
        (double[][] rows, double[] labels) = Draw(100, 4, 2);
        List<string> warnings = [];

        new LogisticRegression { MaxIter = 2 }.Fit(
            Frame.FromArrays(rows, labels), new Job { Warn = warnings.Add }).Summary.Converged.Should().BeFalse();

        warnings.Should().ContainSingle().Which.Should().StartWith("logistic: Training had not converged after 2 iterations");
    }

    [Fact]
    public void A_loss_that_has_levelled_off_is_not_warned_of_but_one_that_creeps_is()
    {
        (double[][] rows, double[] labels) = Draw(1000, 4, 2);
        Frame data = Frame.FromArrays(rows, labels);
        var sgd = new LogisticRegression { Solver = LogisticSolver.Sgd };

        sgd.Fit(data).Summary.Converged.Should().BeFalse();
        Heard.Fitting(sgd, data).Should().BeEmpty();
        Heard.Fitting(sgd with { Tol = 1e-9 }, data).Should().ContainSingle();
        Heard.Fitting(sgd with { StepSize = 1e-6 }, data).Should().ContainSingle();
    }

    [Fact]
    public void Thresholds_move_the_decision_and_not_the_probabilities()
    {
        (double[][] rows, double[] labels) = Draw(100, 2, 2);
        Frame data = Frame.FromArrays(rows, labels);
        IEnumerable<double> expected = data.Through(new LogisticRegression()).ToVectors("probability")
            .Select(both => both[1] > 0.8 ? 1.0 : 0);

        data.Through(new LogisticRegression { Threshold = 0.8 }).ToNumbers("prediction").Should().Equal(expected).And.Contain([0, 1]);
        data.Through(new LogisticRegression { Thresholds = [0.2, 0.8] }).ToNumbers("prediction").Should().Equal(expected);
    }

    [Fact]
    public void Mistakes_name_their_cause()
    {
        Frame data =
            Frame.FromColumns(("features", Make.Rows(3, 1, (row, _) => row)), ("label", new[] { 1, 2, 3 }), ("w", new[] { 1, -1, 1 }));
        void Refuses(LogisticRegression settings, string message) =>
            settings.Invoking(it => it.Fit(data)).Should().Throw<SparkMlException>().WithMessage($"logistic: {message}");

        Refuses(new() { Family = LogisticFamily.Binomial }, "The binomial family is for two classes, but column 'label' has 3*");
        Refuses(new() { Thresholds = [1, 1] }, "There are 2 thresholds, but the classes are '1', '2', '3'.");
        Refuses(new() { Thresholds = [0, 0, 1] }, "*at most one may be 0.");
        Refuses(new() { WeightCol = "w" }, "Row 2: the weight in column 'w' is negative.");
        Refuses(new() { Solver = LogisticSolver.GradientDescent, RegParam = 3 }, "Training diverged*");
        Refuses(new() { ElasticNetParam = 2 }, "elasticNetParam must be from 0 to 1, not 2.");
        Refuses(new() { Solver = LogisticSolver.GradientDescent, StepSize = 1e200 }, "Training diverged*stepSize*");
    }

    private static (double[][] Rows, double[] Labels) Draw(int count, int width, int classes)
    {
        var random = new Random(count);
        double[] labels = Make.Values(count, _ => random.Next(classes));
        return (Make.Rows(
            count, width, (row, i) => 1 + ((random.Normal() + (i % 4 == labels[row] ? 1 : 0)) * Math.Pow(3, (i % 4) - 1))), labels);
    }

    private static void AssertOptimal(LogisticRegressionModel model, double[][] rows, double[] labels, double tolerance)
    {
        (LogisticRegression settings, var weights) = (model.Parameters, model.CoefficientMatrix);
        double[][] errors = [.. rows.Select((row, i) =>
        {
            double[] powers = [.. weights.Select((w, c) => Math.Exp(row.Zip(w, (x, y) => x * y).Sum() + model.InterceptVector[c]))];
            return model.IsBinomial
                ? [(powers[0] / (1 + powers[0])) - labels[i]]
                : Make.Values(powers.Length, c => (powers[c] / powers.Sum()) - (c == labels[i] ? 1 : 0));
        })];
        for (int c = 0; c < weights.Count; c++)
        {
            (settings.FitIntercept ? errors.Average(error => error[c]) : model.InterceptVector[c]).Should().BeApproximately(0, tolerance);
            for (int j = 0; j < rows[0].Length; j++)
            {
                double mean = rows.Average(row => row[j]);
                double s = settings.Standardization ? Math.Sqrt(rows.Sum(row => Math.Pow(row[j] - mean, 2)) / (rows.Length - 1)) : 1;
                (double w, double l1) = (weights[c][j], settings.RegParam * settings.ElasticNetParam * s);
                double slope = rows.Select((row, i) => errors[i][c] * row[j])
                    .Average() + (settings.RegParam * (1 - settings.ElasticNetParam) * s * s * w);
                (slope + (l1 * Math.Sign(w))).Should().BeApproximately(0, tolerance + (w == 0 ? l1 : 0));
            }
        }
    }
}
