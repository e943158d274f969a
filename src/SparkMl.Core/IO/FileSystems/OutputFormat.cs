namespace SparkMl.IO;

/// <summary>What an output holds, and the endings that say so. An ending that promises nothing is the user's own affair.</summary>
/// <param name="endings">In lower case and with their dot, such as <c>.csv</c>.</param>
/// <param name="remedy">A sentence without its full stop, which tells someone who chose another ending what to choose.</param>
public sealed class OutputFormat(IReadOnlyList<string> endings, string remedy)
{
    private static readonly string[] Compressions =
        [".gz", ".gzip", ".bgz", ".bz2", ".xz", ".lzma", ".lz", ".lz4", ".lzo", ".zst", ".zstd", ".br", ".snappy", ".sz", ".deflate", ".z"];

    private static readonly string[] Formats =
    [
        ".csv", ".tsv", ".parquet", ".parq", ".pq", ".sparkml", ".html", ".htm",
        ".zip", ".7z", ".rar", ".tar", ".tgz", ".tbz2", ".txz",
        ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", ".docx", ".pdf", ".png", ".svg",
        ".json", ".jsonl", ".ndjson", ".xml", ".yaml", ".yml", ".arff", ".libsvm",
        ".orc", ".avro", ".arrow", ".arrows", ".feather", ".h5", ".hdf5", ".npy", ".npz", ".mat", ".rds", ".dta", ".sav",
        ".sqlite", ".duckdb", ".onnx", ".pmml", ".pkl", ".pickle", ".joblib",
    ];

    /// <summary>A saved model, which is a zip archive, or a report.</summary>
    public static OutputFormat Document { get; } =
        new([".sparkml", ".zip", ".html", ".htm"], "A model is written as .sparkml, and a report as .html");

    /// <summary>One file of separated values.</summary>
    public static OutputFormat Csv { get; } =
        new([".csv", ".tsv"], "Tables are written as .csv, .tsv, .jsonl or .arrow, perhaps with .gz, or .parquet") { MayBeGzipped = true };

    /// <summary>One file of JSON Lines.</summary>
    public static OutputFormat JsonLines { get; } =
        new([".jsonl", ".ndjson"], "JSON Lines is written as .jsonl or .ndjson, perhaps with .gz") { MayBeGzipped = true };

    /// <summary>One of Arrow's IPC files.</summary>
    public static OutputFormat ArrowFile { get; } =
        new([".arrow", ".feather", ".ipc"], "An Arrow file is written as .arrow or .feather") { MayBeGzipped = true };

    /// <summary>One of Arrow's IPC streams.</summary>
    public static OutputFormat ArrowStream { get; } = new([".arrows"], "An Arrow stream is written as .arrows") { MayBeGzipped = true };

    /// <summary>A folder of CSV parts.</summary>
    public static OutputFormat CsvParts { get; } = new([".csv"], "Parts are plain CSV files in a folder");

    /// <summary>One Parquet file.</summary>
    public static OutputFormat Parquet { get; } =
        new([".parquet", ".parq", ".pq"], "Parquet, which compresses itself, is written as .parquet");

    /// <summary>Whether <c>.gz</c> may follow the ending. <see cref="Frame.Write" /> then compresses the file.</summary>
    public bool MayBeGzipped { get; init; }

    /// <summary>Whether a file's name promises this format.</summary>
    public bool Matches(string path) => endings.Contains(Ending(Compresses(path) ? Path.GetFileNameWithoutExtension(path) : path));

    /// <summary>Why a file of this name cannot hold the format, or null if it can.</summary>
    public string? Objection(string path)
    {
        bool compresses = Compresses(path);
        string ending = Ending(compresses ? Path.GetFileNameWithoutExtension(path) : path);
        if (Matches(path) || !(Compressions.Contains(ending) || Formats.Contains(ending)))
        {
            return null;
        }

        return $"it would not be the {ending}{(compresses ? ".gz" : "")} file that its name promises. {remedy}";
    }

    internal static bool IsTabSeparated(string path) =>
        Ending(Csv.Compresses(path) ? Path.GetFileNameWithoutExtension(path) : path) == ".tsv";

    internal bool Compresses(string path) => MayBeGzipped && Ending(path) == ".gz";

    internal void CheckName(string path)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);

        // An address with credentials must be refused before a message quotes it.
        Files.SystemOf(path);
        if (Objection(path) is { } objection)
        {
            throw new WriteException(Display.Printable(path), objection);
        }
    }

    private static string Ending(string path) => Path.GetExtension(Path.TrimEndingDirectorySeparator(path)).ToLowerInvariant();
}
