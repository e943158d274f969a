using MathNet.Numerics.LinearAlgebra;
using static SparkMl.Tests.Tables;

namespace SparkMl.Tests;

public class LinearRegressionTests
{
    [Theory]
    [InlineData(true, LinearSolver.Normal)]
    [InlineData(false, LinearSolver.Normal)]
    [InlineData(true, LinearSolver.Lbfgs)]
    [InlineData(false, LinearSolver.Lbfgs)]
    public void Weighted_least_squares_equal_a_QR_solve(bool intercept, LinearSolver solver)
    {
        (double[][] rows, double[] labels) = Draw(300, 5);
        double[] weights = Make.Values(300, row => row % 5);
        Matrix<double> design =
            Matrix<double>.Build.Dense(300, intercept ? 6 : 5, (row, i) => Math.Sqrt(weights[row]) * (i < 5 ? rows[row][i] : 1));
        Vector<double> expected = design.QR().Solve(Vector<double>.Build.Dense(300, row => Math.Sqrt(weights[row]) * labels[row]));

        LinearRegressionModel model = new LinearRegression { FitIntercept = intercept, Solver = solver, WeightCol = "w", Tol = 1e-11 }
            .Fit(Frame.FromColumns(("features", rows), ("label", labels), ("w", weights)).Repartition(4));

        model.Coefficients.Append(model.Intercept).Should().Equal(intercept ? expected : expected.Append(0), Within(1e-7));
        model.Summary.Converged.Should().BeTrue();
    }

    [Fact]
    public void Collinear_columns_share_their_effect_and_constant_ones_get_none()
    {
        Frame data = Frame.FromColumns(
            ("a", Make.Values(50, row => row + 1e9)), ("copy", Make.Values(50, row => row)), ("constant", Make.Values(50, _ => 0.1)),
            ("label", Make.Values(50, row => (4 * row) + 3))).Through(new VectorAssembler());

        LinearRegressionModel model = new LinearRegression().Fit(data);

        model.FeatureNames.Should().Equal("a", "copy", "constant");
        model.Coefficients.Should().Equal([2, 2, 0], Within(1e-9));
        model.Transform(data).EvaluateRegressor().Rmse.Should().BeLessThan(1e-5);
    }

    [Fact]
    public void Rounding_is_no_feature_and_a_difference_too_fine_to_resolve_is_warned_of()
    {
        List<string> warnings = [];
        double[][] rows = Make.Rows(500, 3, (row, i) => i == 2 ? (row % 3 == 0 ? 0.1 + 0.2 : 0.3) : (row * 1e6) + (i * (row % 7)));

        LinearRegressionModel model =
            new LinearRegression().Fit(Frame.FromArrays(rows, Make.Values(500, row => row % 7)), new Job { Warn = warnings.Add });

        (model.Coefficients[2], model.Summary.Converged).Should().Be((0, false));
        warnings.Should().ContainSingle().Which.Should().Contain("differ too little");
    }

    [Fact]
    public void A_label_among_the_features_is_refused()
    {
        new Pipeline(new TableFeaturizer { InputCols = ["x", "y"] }, new LinearRegression { LabelCol = "y" })
            .Invoking(it => it.Fit(Frame.FromColumns(("x", new[] { 1, 2 }), ("y", new[] { 3, 4 }))))
            .Should().Throw<SchemaException>().WithMessage("linear: The label 'y' is among the features*");
    }

    [Fact]
    public void More_columns_than_rows_are_fitted_exactly()
    {
        (double[][] rows, double[] labels) = Draw(8, 40);

        Frame.FromArrays(rows, labels).Through(new LinearRegression()).ToNumbers("prediction").Should().Equal(labels, Within(1e-8));
    }

    [Theory]
    [InlineData(0, true, LinearSolver.Normal)]
    [InlineData(0.5, false, LinearSolver.Normal)]
    [InlineData(1, true, LinearSolver.Normal)]
    [InlineData(0.5, true, LinearSolver.Lbfgs)]
    public void The_elastic_net_meets_the_optimality_conditions_of_the_objective(double l1Share, bool standardize, LinearSolver solver)
    {
        (double[][] rows, double[] labels) = Draw(200, 8);
        Frame data = Frame.FromArrays(rows, labels);
        static double Deviation(IEnumerable<double> values) => MathNet.Numerics.Statistics.Statistics.PopulationStandardDeviation(values);

        LinearRegressionModel model =
            new LinearRegression
            {
                RegParam = 0.8,
                ElasticNetParam = l1Share,
                Standardization = standardize,
                Solver = solver,
                Tol = 1e-10
            }.Fit(data);

        double[] errors = [.. model.Transform(data).ToNumbers("prediction").Zip(labels, (predicted, actual) => predicted - actual)];
        errors.Average().Should().BeApproximately(0, 1e-9);
        model.Coefficients.Contains(0).Should().Be(l1Share > 0);
        foreach ((int j, double w) in model.Coefficients.Index())
        {
            double s = standardize ? Deviation(rows.Select(row => row[j])) : 1;
            double slope = rows.Zip(errors, (row, error) => row[j] * error)
                .Average() + (0.8 * (1 - l1Share) / Deviation(labels) * s * s * w);
            (slope + (0.8 * l1Share * s * Math.Sign(w))).Should().BeApproximately(0, 1e-6 + (w == 0 ? 0.8 * l1Share * s : 0));
        }
    }

    private static (double[][] Rows, double[] Labels) Draw(int count, int width)
    {
        var random = new Random(count);
        double[][] rows = Make.Rows(count, width, (_, i) => 2 + (random.Normal() * (1 + i)));
        return (rows, [.. rows.Select(row => 5 + (3 * row[0]) - row[2] + random.Normal())]);
    }
}
