using System.CommandLine;

namespace SparkMl.Cli;

/// <summary><c>sparkml predict</c></summary>
internal sealed class PredictCommand : JobCommand
{
    private readonly DataOptions _data = new();
    private readonly ModelOptions _model = new();
    private readonly ThresholdOption _threshold = new();
    private readonly OutputOptions _output = new();
    private readonly Option<string> _columns =
        Declare.Text("--columns", "A,B", "Write these inputs and outputs instead; NEW=OLD renames one.");

    public PredictCommand()
        : base("predict", "Write a model's prediction for each row.") =>
            AddOptions([.. _model.All, .. _threshold.All, _columns, .. _output.All, .. _data.All, .. _data.Spark.ForScoring]);

    protected override bool StreamsToScreen(ParseResult call) => _output.GoesToScreen(call);

    protected override Outcome Run(ParseResult call, Job job, Terminal terminal)
    {
        using Dataset data = _data.Open(call, job);
        Destination output = _output.Open(call, data, call.GetValue(_model.Path), WantsJson(call), terminal, job);
        PipelineModel model = _threshold.Apply(_model.Load(call, job, data.Source), call);
        List<(string, string)> Columns(Schema scored) =>
            call.GetValue(_columns) is { } list ? Choose(list, scored) : [.. model.FindAnswers().Names.Select(name => (name, name))];

        Func<long> count = data.Predict(model, Columns, output, job);

        long rows = WantsJson(call) ? count() : 0;
        return new Outcome(() => null, () => new JobSummary(rows, model, job.Statistics!).ToJson());
    }

    private static List<(string Name, string Source)> Choose(string list, Schema scored)
    {
        bool IsSource(string name) => scored.Find(name) is not null || scored.FindPosition(name) is not null;

        // A name may hold an equals sign itself, so the first split that leaves a source is taken.
        (string Name, string Source)? Resolve(string item)
        {
            if (IsSource(item))
            {
                return (scored.Find(item)?.Name ?? item, item);
            }

            for (int equals = item.IndexOf('='); equals > 0; equals = item.IndexOf('=', equals + 1))
            {
                string name = item[..equals].Trim();
                string source = ColumnList.Unquote(item[(equals + 1)..].Trim());
                if (IsSource(source) && (name.StartsWith('"') || !name.Contains(',')))
                {
                    return (ColumnList.Unquote(name), source);
                }
            }

            return null;
        }

        List<(string, string)> columns = [.. ColumnList.Parse(list, item => Resolve(item) is not null)!.Select(
            item => Resolve(item) ?? throw Unknown(item[(item.IndexOf('=') + 1)..], scored))];
        return columns.Count > 0 ? columns : throw new UsageException("--columns names no column.");
    }

    private static SchemaException Unknown(string name, Schema scored)
    {
        const int MostListed = 12;
        IEnumerable<string> scores = scored.SelectMany(FileDestination.ScoreNames);
        string[] names = [.. scored.Names.Take(MostListed).Union(scores.Take(MostListed))];
        string more = scored.Count > MostListed ? $" and {scored.Count - MostListed:N0} more" : "";
        return new SchemaException($"There is no column '{name}'. The columns are '{string.Join("', '", names)}'{more}.");
    }
}
