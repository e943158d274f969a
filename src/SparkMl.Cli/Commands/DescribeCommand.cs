using System.CommandLine;
using System.Text.Json.Nodes;

namespace SparkMl.Cli;

/// <summary><c>sparkml describe</c></summary>
internal sealed class DescribeCommand : JobCommand
{
    private const int PreviewRows = 5;

    private readonly DataOptions _data = new(Declare.Path("--data", DataOptions.Description, required: false));
    private readonly ModelOptions _model = new(required: false);

    public DescribeCommand()
        : base("describe", "Show how a data file is read, or what a model holds.") => AddOptions([.. _model.All, .. _data.All]);

    protected override Outcome Run(ParseResult call, Job job, Terminal terminal) =>
        (call.GetValue(_data.Path), call.GetValue(_model.Path)) switch
        {
            (not null, null) => Describe(_data.Stream(call, job), job),
            (null, not null) => Describe(_model.Describe(call, job)),
            _ => throw new UsageException("Give either --data or --model."),
        };

    private static Outcome Describe(Frame data, Job job)
    {
        long rows = data.Count(job);
        long[] missing = data.CountMissing(job with { Activity = "Counting missing values" });
        string Text() => string.Join(
            "\n\n",
            $"{rows:N0} rows, {data.Schema.Count:N0} columns\n" +
                Display.Printable(string.Join(", ", data.SourceDetails.Select(detail => $"{detail.Key}: {detail.Value}"))),
            Display.Table(
            [
                ["column", "type", "missing", ""],
                .. data.Schema.Select((field, i) =>
                    new[] { field.Name, TypeOf(field), $"{missing[i]:N0}", field.Remark ?? "" }),
            ]),
            data.Preview(PreviewRows));

        return new Outcome(Text, () => new JsonObject
        {
            ["rows"] = rows,
            ["columns"] = new JsonArray([.. data.Schema.Select((field, i) => Column(field, missing[i]))]),
            ["source"] = new JsonObject(data.SourceDetails.Select(detail => KeyValuePair.Create(detail.Key, (JsonNode?)detail.Value))),
        });
    }

    private static Outcome Describe(JsonObject model) => new(() => ModelDescription.ToText(model), () => model);

    private static JsonObject Column(Field field, long missing)
    {
        JsonObject json = ModelDescription.Of(field);
        json.Insert(json.ContainsKey("remark") ? json.IndexOf("remark") : json.Count, "missing", missing);
        return json;
    }

    private static string TypeOf(Field field) =>
        field.Kind == ColumnKind.Vector ? $"vector[{field.Width}]" : field.Kind.ToString().ToLowerInvariant();
}
