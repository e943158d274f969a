using System.CommandLine;
using System.Text.Json.Nodes;

namespace SparkMl.Cli;

/// <summary><c>sparkml calibrate</c></summary>
internal sealed class CalibrateCommand : AdjustCommand
{
    private readonly Option<string> _method =
        Declare.Choice("--method", ["platt", "isotonic"], "A sigmoid, by default, or any rising line, which needs more rows.");

    public CalibrateCommand()
        : base("calibrate", "Correct a saved classifier's probabilities on rows that it did not learn from.", mustSave: true) =>
            AddOwnOptions(_method, Scoring.Weight);

    protected override (Transformer Model, string Text, JsonObject Json) Adjust(
        PipelineModel model, Func<(Frame Rows, EvaluationOptions Options)> read, ParseResult call, Job job)
    {
        string method = call.GetValue(_method) ?? "platt";
        (Frame rows, EvaluationOptions options) = read();
        Transformer calibrated = model.Calibrate(rows, Enum.Parse<CalibrationMethod>(method, ignoreCase: true), options, job);
        if (model.FindThresholds() is not null)
        {
            job.Warn?.Invoke("The model's thresholds were for its old scores, and no longer apply. Choose anew with 'sparkml threshold'.");
        }

        return (calibrated, $"calibrated by {method}", new JsonObject { ["method"] = method });
    }
}
