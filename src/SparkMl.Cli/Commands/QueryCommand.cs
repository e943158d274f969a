using System.CommandLine;
using System.Text.Json.Nodes;

namespace SparkMl.Cli;

/// <summary><c>sparkml query</c></summary>
internal sealed class QueryCommand : JobCommand
{
    private readonly DataOptions _data = new();
    private readonly OutputOptions _output = new();

    public QueryCommand()
        : base("query", "Write the result of a query, or rows with computed columns.") =>
            AddOptions([.. _data.All, .. _output.All, .. _data.Spark.ForReading]);

    protected override bool StreamsToScreen(ParseResult call) => _output.GoesToScreen(call);

    protected override Outcome Run(ParseResult call, Job job, Terminal terminal)
    {
        using Dataset data = _data.Open(call, job);
        Destination output = _output.Open(call, data, model: null, WantsJson(call), terminal, job);
        Frame rows = data.Stream(job);
        output.Write(rows, job with { Activity = "Writing" });

        long count = WantsJson(call) ? rows.Count(job) : 0;
        return new Outcome(() => null, () => JobSummary.AddUsage(job.Statistics!, new JsonObject
        {
            ["rows"] = count,
            ["columns"] = new JsonArray([.. rows.Schema.Select(ToJson)]),
        }));
    }

    private static JsonObject ToJson(Field column) => new() { ["name"] = column.Name, ["type"] = column.Type.Name };
}
