using System.CommandLine;
using System.Globalization;
using System.Text.Json.Nodes;
using SparkMl.IO;
using SparkMl.Persistence;
using SparkMl.Spark;

namespace SparkMl.Cli;

/// <summary>The options that name a model to read.</summary>
internal sealed class ModelOptions(bool required = true, string name = "--model", string description = ModelOptions.Formats)
{
    private const string Formats = "A .sparkml file, or a folder that Spark ML saved.";

    private static readonly ColumnType[] Types =
    [
        ColumnType.Number, ColumnType.Integer, ColumnType.Boolean, ColumnType.Text, ColumnType.Date, ColumnType.Timestamp, ColumnType.Time,
    ];

    private readonly Option<string> _types =
        Declare.Text("--types", "A=text,B=date", "The types of columns that the SQL in a Spark model reads.");

    private readonly Option<string> _vectors =
        Declare.Text("--vectors", "A=3,B=8", "The inputs of a Spark model that are vectors, with their lengths.");

    public Option<string> Path { get; } = Declare.Path(name, description, required);

    public Option[] All => [Path, _vectors, _types];

    /// <summary>Loads the model. Parquet and Spark's tables tell a Spark model the types of its inputs.</summary>
    public PipelineModel Load(ParseResult call, Job job, RowSource? data = null)
    {
        string path = call.GetRequiredValue(Path);
        Field[] given =
        [
            .. JobCommand.Names(call.GetValue(_vectors))?.Select(Vector) ?? [],
            .. JobCommand.Names(call.GetValue(_types))?.Select(Typed) ?? [],
        ];
        if (!Files.IsFolder(path))
        {
            return PipelineModel.LoadFor(job, path, Registry.BuiltIn);
        }

        Schema inputs = (data?.FindSchema(job) ?? new Schema()).With(given);
        return SparkModel.Load(path, new() { Inputs = inputs }, job.Cancellation);
    }

    public JsonObject Describe(ParseResult call, Job job)
    {
        string path = call.GetRequiredValue(Path);
        return Files.IsFolder(path)
            ? ModelDescription.Of(Load(call, job))
            : ModelDescription.Read(path, Registry.BuiltIn, job.Cancellation);
    }

    private static Field Typed(string text)
    {
        if (text.Split('=') is [string column, string name] && Array.Find(Types, type => type.Name == name) is { } found)
        {
            return found.IsQuantity ? Field.Number(column).As(found) : Field.Of(column, found);
        }

        string names = string.Join(", ", Types.Select(type => type.Name));
        throw new UsageException($"--types takes names with types, such as a=text, not {Display.Quote(text)}. The types are {names}.");
    }

    private static Field Vector(string text) =>
        text.Split('=') is [string column, string length] && int.TryParse(length, CultureInfo.InvariantCulture, out int width)
            && width is > 0 and <= 1 << 26
            ? Field.Vector(column, width)
            : throw new UsageException($"--vectors takes names with lengths, such as a=3, not '{text}'.");
}
