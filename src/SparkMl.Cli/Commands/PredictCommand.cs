using System.CommandLine;

namespace SparkMl.Cli;

/// <summary><c>sparkml predict</c></summary>
internal sealed class PredictCommand : JobCommand
{
    private readonly DataOptions _data = new(PathOption("--data", DataOptions.Description));
    private readonly Option<string> _model = PathOption("--model", "A saved model.");
    private readonly Option<string> _output = PathOption("--output", "The CSV file to write; by default standard output.", required: false);
    private readonly Option<string> _columns =
        new("--columns") { Description = "Write these input or output columns instead.", HelpName = "A,B" };
    private readonly Option<bool> _rawText =
        new("--raw-text") { Description = "Do not guard text that starts like a spreadsheet formula." };

    public PredictCommand()
        : base("predict", "Write a model's prediction for each row, as CSV.") =>
            AddOptions([_model, _output, _columns, _rawText, .. _data.All]);

    protected override bool StreamsToScreen(ParseResult call) => OutputFile(call) is null && !Console.IsOutputRedirected;

    protected override Outcome Run(ParseResult call, Job job, Terminal terminal)
    {
        (string? output, string[]? columns) = (OutputFile(call), Names(call.GetValue(_columns)));
        if (output is not null)
        {
            OutputPath.Check(_output.Name, output, call.GetValue(_data.Path), call.GetValue(_model));
        }
        else if (WantsJson(call))
        {
            throw new UsageException("--json needs --output, since the predictions would go to standard output too.");
        }

        PipelineModel model = PipelineModel.Load(call.GetRequiredValue(_model), job.Cancellation);
        Frame scored = model.Transform(_data.Stream(call, job, model.Inputs))
            .Select(columns is [] ? throw new UsageException("--columns names no column.") : columns ?? Answers(model));
        var format = new CsvWriteOptions { UseSlotNames = columns is null, GuardFormulas = !call.GetValue(_rawText) };
        job = job with { Activity = "Predicting" };
        if (output is null)
        {
            scored.WriteCsv(terminal.Output, format, job);
        }
        else
        {
            scored.WriteCsv(output, format, job);
        }

        return new Outcome(() => null, () => new JobSummary(scored.Count(), model, job.Timings!).ToJson());
    }

    private static IEnumerable<string> Answers(PipelineModel model) => model.Outputs.FindPrediction() is { } prediction
        ? new[] { prediction, model.Outputs.FindProbability() }.OfType<Field>().Select(field => field.Name)
        : (model.Stages is [.., Transformer last] ? last : model).Outputs.Names;

    private string? OutputFile(ParseResult call) => call.GetValue(_output) is not "-" and var path ? path : null;
}
