namespace SparkMl.IO;

/// <summary>What an output holds.</summary>
internal enum OutputFormat
{
    /// <summary>A saved model or a report.</summary>
    Document,
    Csv,
    CsvParts,
    Parquet,
}

/// <summary>What the ending of an output's name promises. An ending that promises nothing is the user's own affair.</summary>
internal static class OutputName
{
    private static readonly string[] Compressions =
        [".gz", ".gzip", ".bgz", ".bz2", ".xz", ".lzma", ".lz", ".lz4", ".lzo", ".zst", ".zstd", ".br", ".snappy", ".sz", ".deflate", ".z"];

    private static readonly string[] Formats =
    [
        ".csv", ".tsv", ".parquet", ".parq", ".pq", ".sparkml", ".html", ".htm",
        ".zip", ".7z", ".rar", ".tar", ".tgz", ".tbz2", ".txz",
        ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", ".docx", ".pdf", ".png", ".svg",
        ".json", ".jsonl", ".ndjson", ".xml", ".yaml", ".yml", ".arff", ".libsvm",
        ".orc", ".avro", ".arrow", ".feather", ".h5", ".hdf5", ".npy", ".npz", ".mat", ".rds", ".dta", ".sav", ".sqlite", ".duckdb",
        ".onnx", ".pmml", ".pkl", ".pickle", ".joblib",
    ];

    public static bool IsGzip(string path) => Ending(path) == ".gz";

    public static bool IsParquet(string path) => Honours(OutputFormat.Parquet, Ending(path));

    public static bool IsTabSeparated(string path) => Ending(IsGzip(path) ? Path.GetFileNameWithoutExtension(path) : path) == ".tsv";

    /// <summary>Why a file of this name cannot hold the format, or null if it can.</summary>
    public static string? Objection(string path, OutputFormat format)
    {
        bool compresses = format == OutputFormat.Csv && IsGzip(path);
        string ending = Ending(compresses ? Path.GetFileNameWithoutExtension(path) : path);
        if (Honours(format, ending) || !(Compressions.Contains(ending) || Formats.Contains(ending)))
        {
            return null;
        }

        string remedy = format switch
        {
            OutputFormat.Csv => "CSV is written as .csv or .tsv, perhaps with .gz, and Parquet, which compresses itself, as .parquet",
            OutputFormat.CsvParts => "Parts are plain CSV files in a folder",
            OutputFormat.Parquet => "Parquet, which compresses itself, is written as .parquet",
            _ => "A model is written as .sparkml, and a report as .html",
        };
        return $"it would not be the {ending}{(compresses ? ".gz" : "")} file that its name promises. {remedy}";
    }

    private static bool Honours(OutputFormat format, string ending) => format switch
    {
        OutputFormat.Csv => ending is ".csv" or ".tsv",
        OutputFormat.CsvParts => ending is ".csv",
        OutputFormat.Parquet => ending is ".parquet" or ".parq" or ".pq",

        // A saved model is a zip archive.
        _ => ending is ".sparkml" or ".zip" or ".html" or ".htm",
    };

    private static string Ending(string path) => Path.GetExtension(Path.TrimEndingDirectorySeparator(path)).ToLowerInvariant();
}
