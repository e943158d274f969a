using SparkMl.IO;

namespace SparkMl.Cli;

/// <summary>Where a command's rows go. Making one checks it, so that no work is done for a result that cannot be written.</summary>
internal abstract class Destination
{
    public abstract void Write(Frame rows, Job job);
}

/// <summary>A file, a folder of parts or standard output.</summary>
internal sealed class FileDestination(Action<Frame, Job> write, bool holdsVectors) : Destination
{
    public static FileDestination OfFile(string path, CsvWriteOptions format, string?[] inputs)
    {
        OutputFormat output = FileFormat.ForWriting(path).Output!;
        OutputPath.Check("--output", path, output, inputs);
        return new((rows, job) => rows.Write(path, format, job), holdsVectors: output != OutputFormat.Csv);
    }

    public static FileDestination OfParts(string folder, CsvWriteOptions format, string?[] inputs)
    {
        OutputPath.Check("--output", folder, OutputFormat.CsvParts, inputs);
        return new((rows, job) => rows.WriteCsvParts(folder, format, job), holdsVectors: false);
    }

    public static FileDestination OfStream(Stream output, CsvWriteOptions format) =>
        new((rows, job) => rows.WriteCsv(output, format, job), holdsVectors: false);

    /// <summary>The headings of a classifier's scores, and none for any other column.</summary>
    public static IEnumerable<string> ScoreNames(Field field) =>
        field is { HoldsScores: true, Slots: { } slots } ? slots.Select(slot => slot.Name) : [];

    public override void Write(Frame rows, Job job) => write(holdsVectors ? rows : SpreadScores(rows), job);

    // A model's scores are headed by class, and other vectors by position.
    private static Frame SpreadScores(Frame rows) => rows.Schema.Any(field => field.HoldsScores)
        ? rows.SelectAs(rows.Schema.SelectMany(field => ScoreNames(field).DefaultIfEmpty(field.Name)).Select(name => (name, name)))
        : rows;
}
