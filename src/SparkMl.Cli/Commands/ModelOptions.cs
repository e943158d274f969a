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

    private readonly Option<string> _vectors =
        Declare.Text("--vectors", "A=3,B=8", "The inputs of a Spark model that are vectors, with their lengths.");

    public Option<string> Path { get; } = Declare.Path(name, description, required);

    public Option[] All => [Path, _vectors];

    /// <summary>Loads the model. Parquet and Spark's tables tell a Spark model which of its inputs are vectors.</summary>
    public PipelineModel Load(ParseResult call, Job job, RowSource? data = null)
    {
        string path = call.GetRequiredValue(Path);
        Schema? inputs = JobCommand.Names(call.GetValue(_vectors)) is { } given ? new(given.Select(Vector)) : null;
        if (!Files.IsFolder(path))
        {
            return PipelineModel.LoadFor(job, path, Registry.BuiltIn);
        }

        if (inputs is null && data is not null)
        {
            inputs = data.FindSchema(job);
        }

        return SparkModel.Load(path, new() { Inputs = inputs }, job.Cancellation);
    }

    public JsonObject Describe(ParseResult call, Job job)
    {
        string path = call.GetRequiredValue(Path);
        return Files.IsFolder(path)
            ? ModelDescription.Of(Load(call, job))
            : ModelDescription.Read(path, Registry.BuiltIn, job.Cancellation);
    }

    private static Field Vector(string text) =>
        text.Split('=') is [string column, string length] && int.TryParse(length, CultureInfo.InvariantCulture, out int width)
            && width is > 0 and <= 1 << 26
            ? Field.Vector(column, width)
            : throw new UsageException($"--vectors takes names with lengths, such as a=3, not '{text}'.");
}
