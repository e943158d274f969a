using System.CommandLine;

namespace SparkMl.Cli;

/// <summary><c>sparkml predict</c></summary>
internal sealed class PredictCommand : JobCommand
{
    private readonly DataOptions _data = new(PathOption("--data", DataOptions.Description));
    private readonly ModelOptions _model = new();
    private readonly CsvOutput _output = new();
    private readonly Option<string> _columns =
        new("--columns") { Description = "Write these input or output columns instead.", HelpName = "A,B" };

    public PredictCommand()
        : base("predict", "Write a model's prediction for each row, as CSV.") =>
            AddOptions([.. _model.All, _columns, .. _output.All, .. _data.All]);

    protected override bool StreamsToScreen(ParseResult call) => _output.GoesToScreen(call);

    protected override Outcome Run(ParseResult call, Job job, Terminal terminal)
    {
        string[]? columns = Names(call.GetValue(_columns));
        _output.Check(call, WantsJson(call), call.GetValue(_data.Path), call.GetValue(_model.Path));

        PipelineModel model = _model.Load(call, job, call.GetValue(_data.Path));
        Frame scored = model.Transform(_data.Stream(call, job, model.Inputs))
            .Select(columns is [] ? throw new UsageException("--columns names no column.") : columns ?? Answers(model));
        _output.Write(
            scored,
            call,
            terminal,
            job with { Activity = "Predicting" },
            useSlotNames: columns is null && model.Outputs.FindPrediction() is not null);

        return new Outcome(() => null, () => new JobSummary(scored.Count(), model, job.Statistics!).ToJson());
    }

    private static IEnumerable<string> Answers(PipelineModel model) => model.Outputs.FindPrediction() is { } prediction
        ? new[] { prediction, model.Outputs.FindProbability() }.OfType<Field>().Select(field => field.Name)
        : (model.Stages is [.., Transformer last] ? last : model).Outputs.Names;
}
