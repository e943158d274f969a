using System.CommandLine;
using SparkMl.Spark;

namespace SparkMl.Cli;

/// <summary><c>sparkml stream</c></summary>
internal sealed class StreamCommand : JobCommand
{
    private readonly ModelOptions _model = new();
    private readonly ThresholdOption _threshold = new();
    private readonly Option<string> _columns = Declare.Text("--columns", "A,B", "The fields of each row.", required: true);
    private readonly Option<string> _select = Declare.Text("--select", "X,Y", "Answer with these instead of the prediction.");
    private readonly Option<string> _separator =
        Declare.Choice("--separator", ["tab", "ctrl-a"], "Needed only if one field comes in and several go out.");
    private readonly Option<string> _arrays =
        Declare.Choice("--arrays", ["brackets", "hive"], "How vectors are written; by default as they come in.");
    private readonly Option<string> _urlEncoded =
        Declare.Text("--url-encoded", "A,B", "The fields that come through url_encode, and the answers that go to url_decode.");

    public StreamCommand()
        : base("stream", "Score rows from standard input, for Spark SQL's SELECT TRANSFORM.") =>
            AddOptions([.. _model.All, .. _threshold.All, _columns, _select, _separator, _arrays, _urlEncoded]);

    protected override bool StreamsToScreen(ParseResult call) => true;

    protected override Outcome Run(ParseResult call, Job job, Terminal terminal)
    {
        if (WantsJson(call) || job.Engine is not LocalEngine || Names(call.GetValue(_select)) is [])
        {
            throw new UsageException("stream answers with at least one column, and takes neither --json nor --cluster.");
        }

        PipelineModel model = _threshold.Apply(_model.Load(call, job), call);
        Schema known = model.Inputs.With(model.Outputs);
        var options = new TransformOptions(ColumnList.Parse(call.GetRequiredValue(_columns), known)!)
        {
            Select = ColumnList.Parse(call.GetValue(_select), known),
            Separator = call.GetValue(_separator) switch { null => null, "tab" => '\t', _ => '\x01' },
            HiveArrays = call.GetValue(_arrays) is { } arrays ? arrays == "hive" : null,
            UrlEncoded = ColumnList.Parse(call.GetValue(_urlEncoded), known) ?? [],
        };
        SparkTransform.Run(model, terminal.OpenInput(), terminal.Output, options, job);
        return new Outcome(() => null, () => []);
    }
}
