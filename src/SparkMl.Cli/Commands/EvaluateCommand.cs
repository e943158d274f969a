using System.CommandLine;
using System.Text.Json.Nodes;
using SparkMl.Metrics;

namespace SparkMl.Cli;

/// <summary><c>sparkml evaluate</c></summary>
internal sealed class EvaluateCommand : JobCommand
{
    private readonly DataOptions _data = new(PathOption("--data", DataOptions.Description));
    private readonly ModelOptions _model = new();
    private readonly Option<string> _label =
        new("--label") { Description = "The true labels; by default the column it learned.", HelpName = "COL" };

    private readonly Option<string> _report = PathOption("--report", "Also write an HTML page with charts.", required: false);

    public EvaluateCommand()
        : base("evaluate", "Score a model's predictions against known labels.") =>
            AddOptions([.. _model.All, _label, _report, .. _data.All]);

    protected override Outcome Run(ParseResult call, Job job, Terminal terminal)
    {
        if (call.GetValue(_report) is { } planned)
        {
            OutputPath.Check(_report.Name, planned, call.GetValue(_data.Path), call.GetValue(_model.Path));
        }

        PipelineModel model = _model.Load(call, job, call.GetValue(_data.Path));
        Field prediction = model.Outputs.FindPrediction()
            ?? throw new SchemaException("The model makes no prediction to evaluate: it has no classifier or regressor.");
        (Frame data, string? label) = Labelled(model, prediction, call, job);
        var report = HtmlReport.Evaluate(model, data, label, job);
        JobSummary summary = (report.Regressor?.Rows ?? report.Classifier!.Report.Rows) is > 0 and long rows
            ? new(rows, model, job.Statistics!)
            : throw new BadDataException($"{call.GetValue(_data.Path)} has no rows to evaluate.");
        if (call.GetValue(_report) is { } page)
        {
            (report with { Title = $"{NameOf(call.GetRequiredValue(_model.Path))} on {NameOf(call.GetRequiredValue(_data.Path))}" })
                .Save(page);
        }

        return report.Regressor is { } errors
            ? new Outcome(errors.ToString, () => Add(summary.ToJson(), errors))
            : new Outcome(report.Classifier!.ToString, () => Add(summary.ToJson(), report.Classifier!));
    }

    // A model that learned an indexed label takes the label through its indexer, unless the indices themselves are named.
    private (Frame Data, string? Label) Labelled(PipelineModel model, Field prediction, ParseResult call, Job job)
    {
        (string? given, string target) = (call.GetValue(_label), prediction.Target ?? ColumnNames.Label);
        Field? raw = model.Stages.OfType<StringIndexerModel>().LastOrDefault(indexer => indexer.Outputs[0].Name == target)?.Inputs[0];
        if (raw is null || (given == target && raw.Name != target))
        {
            return (_data.Stream(call, job, model.Inputs.With(prediction with { Name = given ?? target })), given ?? target);
        }

        Frame data = _data.Stream(call, job, model.Inputs.With(raw with { Name = given ?? raw.Name }));
        return (data.Rename(given ?? raw.Name, raw.Name), null);
    }

    private static string NameOf(string path) => Path.GetFileName(Path.TrimEndingDirectorySeparator(path));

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
