using System.CommandLine;
using System.Text.Json.Nodes;

namespace SparkMl.Cli;

/// <summary>A command that adjusts a saved classifier to labelled rows which it did not learn from.</summary>
internal abstract class AdjustCommand(string name, string description, bool mustSave) : JobCommand(name, description)
{
    private readonly ModelOptions _model = new();
    private readonly LabelOptions _labels = new();
    private readonly Option<string> _output = Declare.Path("--output", "The .sparkml file to write.", mustSave);

    protected DataOptions Data { get; } = new();

    protected ScoringOptions Scoring { get; } = new();

    protected void AddOwnOptions(params Option[] own) =>
        AddOptions([.. _model.All, _output, .. own, .. _labels.All, .. Data.All, .. Data.Spark.ForReading]);

    protected sealed override Outcome Run(ParseResult call, Job job, Terminal terminal)
    {
        using Dataset? data = NeedsRows(call) ? Data.Open(call, job) : null;
        string? output = call.GetValue(_output);
        OutputPath.Check(_output.Name, output, [.. data?.Source.Paths ?? [], call.GetRequiredValue(_model.Path)]);
        PipelineModel model = _model.Load(call, job, data?.Source);
        (Frame, EvaluationOptions) Read()
        {
            (TrueLabels labels, EvaluationOptions options) =
                Evaluation.FindLabels(model, _labels.AddTo(Scoring.Parse(call), call), _labels.DropsUnlabelled(call));
            return (data!.ReadLabelled(model, labels, options, job), options);
        }

        (Transformer adjusted, string text, JsonObject json) = Adjust(model, Read, call, job);
        if (output is not null)
        {
            adjusted.Save(output, job.Cancellation);
            text += $"\nSaved {Display.Printable(output)}";
        }

        json["output"] = output;
        return new Outcome(() => text, () => json);
    }

    protected virtual bool NeedsRows(ParseResult call) => true;

    /// <summary>The adjusted model, and what there is to say about it.</summary>
    protected abstract (Transformer Model, string Text, JsonObject Json) Adjust(
        PipelineModel model, Func<(Frame Rows, EvaluationOptions Options)> read, ParseResult call, Job job);
}
