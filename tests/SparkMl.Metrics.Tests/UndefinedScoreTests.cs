using System.Text.Json;
using System.Text.Json.Nodes;

namespace SparkMl.Metrics.Tests;

public class UndefinedScoreTests
{
    [Theory]
    [InlineData(0, 1, "RMSE, MSE, MAE, RMSLE, R2 undefined: there are no rows")]
    [InlineData(1, 1, "R2 undefined: it needs two rows")]
    [InlineData(2, -3, "RMSLE undefined: a true or predicted value is -1 or less")]
    [InlineData(2, double.NaN, "RMSE, MSE, MAE, RMSLE, R2 undefined: a prediction is missing")]
    public void A_regression_report_says_why(int rows, double prediction, string line)
    {
        var errors = new RegressionErrors();
        for (int row = 0; row < rows; row++)
        {
            errors.Add(row, prediction);
        }

        RegressionReport report = errors.Report();

        report.ToString().Should().EndWith(line).And.NotContain("NaN");
        ToJson(report).Where(score => score.Value is null).Select(score => score.Key).Should().Contain(report.Undefined.Keys);
    }

    [Fact]
    public void A_class_that_is_never_predicted_has_no_precision()
    {
        var matrix = new ConfusionMatrix<string>(["unused"]);
        matrix.Add(["a", "b"], ["a", "a"]);

        matrix.Report().ToString().Should().Contain("precision undefined, and shown as 0, for b: never predicted")
            .And.Contain("recall undefined, and shown as 0, for unused: no rows");
    }

    [Fact]
    public void A_classification_report_without_rows_is_JSON_and_text_without_NaN()
    {
        ClassificationReport report = new ConfusionMatrix<int>([1, 2]).Report();

        report.ToString().Should().NotContain("NaN");
        ToJson(report)["Accuracy"].Should().BeNull();
        ((string?)ToJson(report)["Undefined"]!["Accuracy"]).Should().Be("there are no rows");
    }

    [Fact]
    public void Curves_are_JSON_with_null_for_what_is_not_finite()
    {
        var curves = new BinaryCurves();
        curves.Add(true, 0.5);

        JsonSerializer.Serialize(curves).Should().Be(
            """{"OfProbabilities":false,"AreaUnderRoc":null,"AreaUnderPrecisionRecall":1,""" +
            """ "Undefined":{"AreaUnderRoc":"every row is of the positive class"}}""".TrimStart());
        curves.Add(false, 0.25);
        ToJson(curves.Roc()[0])["Threshold"].Should().BeNull();
        JsonSerializer.Deserialize<PrecisionRecallPoint[]>(JsonSerializer.Serialize(curves.PrecisionRecall()))
            .Should().Equal(new PrecisionRecallPoint(0, 1, double.NaN), new(1, 1, 0.5), new(1, 0.5, 0.25));
    }

    private static JsonObject ToJson<T>(T report) => JsonNode.Parse(JsonSerializer.Serialize(report))!.AsObject();
}
