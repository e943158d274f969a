using System.CommandLine;
using System.Text.Json.Nodes;

namespace SparkMl.Cli;

/// <summary><c>sparkml threshold</c></summary>
internal sealed class ThresholdCommand : AdjustCommand
{
    private readonly ThresholdOption _given = new();
    private readonly Option<string> _metric =
        Declare.Text("--metric", "NAME", "What to maximise: f1 (the default), precision, recall, accuracy, balancedAccuracy or macroF1.");
    private readonly Option<double> _minPrecision =
        new("--min-precision") { Description = "The least precision. Without --metric, the best recall at it.", HelpName = "P" };
    private readonly Option<double> _minRecall =
        new("--min-recall") { Description = "The least recall. Without --metric, the best precision at it.", HelpName = "R" };

    public ThresholdCommand()
        : base("threshold", "Choose a saved classifier's threshold on rows that it did not learn from, or set it.", mustSave: false) =>
            AddOwnOptions([_metric, _minPrecision, _minRecall, _given.Value, .. Scoring.All]);

    protected override bool NeedsRows(ParseResult call) => call.GetValue(_given.Value) is null;

    protected override (Transformer Model, string Text, JsonObject Json) Adjust(
        PipelineModel model, Func<(Frame Rows, EvaluationOptions Options)> read, ParseResult call, Job job)
    {
        if (NeedsRows(call))
        {
            return Choose(model, read(), call, job);
        }

        if (Data.NamesRows(call) || call.GetValue<string>("--output") is null)
        {
            throw new UsageException($"{ThresholdOption.Name} only sets a threshold here: it needs --output, and reads no rows.");
        }

        model = _given.Apply(model, call, Scoring.Parse(call).PositiveClass);
        string text = model.FindThresholds() is { } thresholds ? ThresholdReport.ToText(thresholds) : "threshold 0";
        return (model, text, JobSummary.AddThresholds(model, []));
    }

    private (Transformer Model, string Text, JsonObject Json) Choose(
        PipelineModel model, (Frame Rows, EvaluationOptions Options) labelled, ParseResult call, Job job)
    {
        var goal = new ThresholdGoal
        {
            Metric = call.GetValue(_metric) is { } name ? Metric.Parse(name) : null,
            MinPrecision = call.GetValue(_minPrecision),
            MinRecall = call.GetValue(_minRecall),
        };
        ThresholdChoice choice = model.ChooseThreshold(labelled.Rows, goal, labelled.Options, job);
        JsonObject json = Evaluation.ToJson(choice.Point);
        json["positiveClass"] = choice.PositiveClass;
        json["metric"] = choice.Metric;
        json["score"] = JsonNumber(choice.Score);
        return (model.WithThreshold(choice.Threshold, choice.PositiveClass), choice.ToString(), json);
    }
}
