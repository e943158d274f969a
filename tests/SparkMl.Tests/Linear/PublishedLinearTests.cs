using System.Text.Json.Nodes;
using static SparkMl.Tests.Tables;

namespace SparkMl.Tests;

public class PublishedLinearTests
{
    [SharedFact]
    public void Gradient_descent_on_banknotes_gives_the_published_weights()
    {
        Frame data = Banknote.Through(
            new Pipeline(new VectorAssembler { Except = ["_c4"] }, new StandardScaler { WithMean = true, Population = true }));

        LogisticRegressionModel model =
            new LogisticRegression { LabelCol = "_c4", Solver = LogisticSolver.GradientDescent, StepSize = 137.2 }.Fit(data);

        model.Coefficients.Append(model.Intercept)
            .Should().Equal([-29.167647, -31.490677, -30.006955, -1.836482, -14.135381], Within(1e-4));
        model.Summary.LossHistory[^1].Should().BeApproximately(0.02087, 5e-6);
        model.Transform(data).EvaluateClassifier().Report.Correct.Should().Be(1372 - 14);
    }

    [SharedFact]
    public void Lbfgs_on_raw_banknotes_reaches_the_maximum_likelihood()
    {
        LogisticRegressionModel model =
            new LogisticRegression { LabelCol = "_c4" }.Fit(Banknote.Through(new VectorAssembler { Except = ["_c4"] }));

        model.Coefficients.Append(model.Intercept).Should().Equal([-7.859, -4.191, -5.287, -0.605, 7.322], Within(5e-4));
        model.Summary.Converged.Should().BeTrue();
    }

    [SharedFact]
    public void The_rank_deficient_house_columns_give_the_published_fit()
    {
        string[] numeric =
            [.. Houses.Drop("Id", "SalePrice").Schema.Where(field => field.Kind == ColumnKind.Number).Select(field => field.Name)];
        var pipeline = new Pipeline(
            new Imputer { Strategy = ImputeStrategy.Constant },
            new VectorAssembler { InputCols = numeric },
            new LinearRegression { LabelCol = "SalePrice" });

        Metrics.RegressionReport errors = Houses.Through(pipeline).EvaluateRegressor();

        numeric.Should().HaveCount(36);
        errors.Rmse.Should().BeApproximately(34_028.57, 0.005);
        errors.R2.Should().BeApproximately(0.8164, 5e-5);
    }

    [SharedFact]
    public void The_raw_house_files_fit_and_score_without_preparation()
    {
        PipelineModel model = new Pipeline(new TableFeaturizer { Except = ["SalePrice"] }, new LinearRegression { LabelCol = "SalePrice" })
            .Fit(Houses);

        double[] prices = model.Transform(Read("houses/test.csv")).ToNumbers("prediction");

        ((LinearRegressionModel)model.Stages[1]).Summary.Converged.Should().BeTrue();
        model.Transform(Houses).EvaluateRegressor().R2.Should().BeGreaterThan(0.93);
        prices.Should().HaveCount(1459).And.OnlyContain(price => price > -100_000 && price < 1_000_000);
        prices.Average().Should().BeInRange(170_000, 190_000);
    }

    [SharedTheory]
    [InlineData(50, 0.9119)]
    [InlineData(100, 0.9219)]
    [InlineData(0, 0.9269)]
    public void Mnist_comes_close_to_the_published_accuracy(int components, double published)
    {
        IStage[] reduce = components > 0 ? [new Pca { K = components }] : [];

        new Pipeline([.. reduce, new LogisticRegression()]).Fit(Mnist.Train).Accuracy(Mnist.Test)
            .Should().BeGreaterThanOrEqualTo(published - 0.004);
    }

    [SharedFact]
    public void Every_fit_that_Spark_ran_to_convergence_is_matched()
    {
        JsonArray fits = JsonNode.Parse(File.ReadAllText(SharedData.PathOf("spark/training.json")))!.AsArray();
        fits.Should().NotBeEmpty();
        foreach (JsonNode? fit in fits)
        {
            string parameters = string.Join(',', fit!["parameters"]!.AsObject().Select(entry => $"{entry.Key}={entry.Value}"));
            Frame data = Read((string)fit["data"]!)
                .Through(new VectorAssembler { InputCols = [.. fit["features"]!.AsArray().Select(name => (string)name!)] });

            JsonObject ours = StageSpec.Parse($"{fit["stage"]}:{parameters},maxIter=5000", (string)fit["label"]!).Fit(data).Describe();

            ((bool)ours["converged"]!).Should().BeTrue(parameters);
            foreach (string part in new[] { "coefficients", "intercept" })
            {
                double[] expected = Flatten(fit[part]!);
                Flatten(ours[part]!).Should().Equal(expected, Within(1e-3 * expected.Max(Math.Abs)), parameters);
                Flatten(ours[part]!).Select(value => value == 0).Should().Equal(expected.Select(value => value == 0), parameters);
            }
        }
    }

    private static double[] Flatten(JsonNode node) => node is JsonArray list
        ? [.. list.SelectMany(item => Flatten(item!))]
        : [(double)node];
}
