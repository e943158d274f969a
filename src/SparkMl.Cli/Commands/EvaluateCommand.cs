using System.CommandLine;
using System.Text.Json.Nodes;
using SparkMl.Metrics;

namespace SparkMl.Cli;

/// <summary><c>sparkml evaluate</c></summary>
internal sealed class EvaluateCommand : JobCommand
{
    private readonly DataOptions _data = new(PathOption("--data", DataOptions.Description));
    private readonly Option<string> _model = PathOption("--model", "A .sparkml file, or a folder that Spark ML saved.");
    private readonly Option<string> _label =
        new("--label") { Description = "The true labels; by default the column it learned.", HelpName = "COL" };

    public EvaluateCommand()
        : base("evaluate", "Score a model's predictions against known labels.") => AddOptions([_model, _label, .. _data.All]);

    protected override Outcome Run(ParseResult call, Job job, Terminal terminal)
    {
        PipelineModel model = _data.LoadModel(call.GetRequiredValue(_model), call, job);
        Field prediction = model.Outputs.FindPrediction()
            ?? throw new SchemaException("The model makes no prediction to evaluate: it has no classifier or regressor.");
        string label = call.GetValue(_label) ?? prediction.Target ?? ColumnNames.Label;
        Frame scored = model.Transform(_data.Stream(call, job, model.Inputs.With(prediction with { Name = label })));

        if (prediction.Classes is null)
        {
            RegressionReport errors = scored.EvaluateRegressor(label, job: job);
            JobSummary summary = Summarize(errors.Rows);
            return new Outcome(errors.ToString, () => Add(summary.ToJson(), errors));
        }
        else
        {
            ClassifierEvaluation scores = scored.EvaluateClassifier(label, job: job);
            JobSummary summary = Summarize(scores.Report.Rows);
            return new Outcome(scores.ToString, () => Add(summary.ToJson(), scores));
        }

        JobSummary Summarize(long rows) =>
            rows > 0
                ? new(rows, model, job.Statistics!)
                : throw new BadDataException($"{call.GetValue(_data.Path)} has no rows to evaluate.");
    }

    private static JsonObject Add(JsonObject json, RegressionReport errors)
    {
        (json["rmse"], json["mse"], json["mae"]) = (JsonNumber(errors.Rmse), JsonNumber(errors.Mse), JsonNumber(errors.Mae));
        (json["rmsle"], json["r2"]) = (JsonNumber(errors.Rmsle), JsonNumber(errors.R2));
        return json;
    }

    private static JsonObject Add(JsonObject json, ClassifierEvaluation scores)
    {
        ClassificationReport report = scores.Report;
        JsonNode? Label(int index) => scores.Labels.Numbers is { } numbers
            ? JsonNumber(numbers[index])
            : JsonValue.Create(scores.Labels.Names[index]);

        json["labels"] = new JsonArray([.. Enumerable.Range(0, scores.Labels.Count).Select(Label)]);
        json["confusion"] =
            new JsonArray([.. report.Confusion.Select(row => new JsonArray([.. row.Select(count => JsonValue.Create(count))]))]);
        json["accuracy"] = JsonNumber(report.Accuracy);
        json["perClass"] = new JsonArray([.. report.PerClass.Select((one, index) => new JsonObject
        {
            ["label"] = Label(index),
            ["precision"] = JsonNumber(one.Precision),
            ["recall"] = JsonNumber(one.Recall),
            ["f1"] = JsonNumber(one.F1),
            ["support"] = one.Support,
        })]);
        (json["macro"], json["weighted"], json["logLoss"]) = (Average(report.Macro), Average(report.Weighted), JsonNumber(scores.LogLoss));
        if (scores.Curves is { } curves)
        {
            (json["auc"], json["areaUnderPrecisionRecall"]) = (JsonNumber(scores.Auc), JsonNumber(curves.AreaUnderPrecisionRecall));
        }

        return json;
    }

    private static JsonObject Average(AverageScores scores) =>
        new() { ["precision"] = JsonNumber(scores.Precision), ["recall"] = JsonNumber(scores.Recall), ["f1"] = JsonNumber(scores.F1) };
}
