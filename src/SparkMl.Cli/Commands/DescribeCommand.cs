using System.CommandLine;
using System.Text.Json.Nodes;

namespace SparkMl.Cli;

/// <summary><c>sparkml describe</c></summary>
internal sealed class DescribeCommand : JobCommand
{
    private readonly DataOptions _data = new();
    private readonly ModelOptions _model = new(required: false);

    public DescribeCommand()
        : base("describe", "Show how data is read and what is in it, or what a model holds.") =>
        AddOptions([.. _model.All, .. _data.All, .. _data.Spark.ForReading]);

    protected override Outcome Run(ParseResult call, Job job, Terminal terminal) =>
        (_data.NamesRows(call), call.GetValue(_model.Path)) switch
        {
            (true, null) => DescribeRows(call, job),
            (false, not null) => Describe(_model.Describe(call, job)),
            _ => throw new UsageException("Give either --data or --model, or else --sql, or --spark with --table."),
        };

    private static Outcome Describe(JsonObject model) => new(() => ModelDescription.ToText(model), () => model);

    private Outcome DescribeRows(ParseResult call, Job job)
    {
        using Dataset data = _data.Open(call, job);
        FrameSummary summary = data.Summarize(job);
        return new(summary.ToString, summary.ToJson);
    }
}
