using System.IO.Compression;

namespace SparkMl.Compare;

/// <summary>A real CSV file of numbers and text, made longer by repeating its rows.</summary>
internal sealed record RawTable(string Title, string Source, char Separator, int Copies, string Label, bool HasClasses)
{
    public static readonly RawTable Diamonds =
        new("539,400 diamonds", "diamonds/diamonds.csv.gz", ',', Copies: 10, Label: "price", HasClasses: false);

    public static readonly RawTable Bank =
        new("205,940 bank calls", "bank-marketing/bank-additional-full.csv.gz", ';', Copies: 5, Label: "y", HasClasses: true);

    public static readonly RawTable Houses =
        new("1,460 houses of 81 columns", "houses/train.csv", ',', Copies: 1, Label: "SalePrice", HasClasses: false);

    public string FileName => $"{Path.GetDirectoryName(Source)}.csv";

    public string PathIn(Workspace workspace) => workspace.InScratch(FileName);

    public void Prepare(Workspace workspace) => workspace.WriteOnce(FileName, path =>
    {
        using Stream file = File.OpenRead(Path.Combine(workspace.Data, Source));
        bool isCompressed = Path.GetExtension(Source) == ".gz";
        using var reader = new StreamReader(isCompressed ? new GZipStream(file, CompressionMode.Decompress) : file);
        string header = reader.ReadLine()!;
        string[] rows = reader.ReadToEnd().ReplaceLineEndings("\n").Split('\n', StringSplitOptions.RemoveEmptyEntries);
        int copies = Math.Max(1, workspace.Rows(Copies));
        File.WriteAllLines(path, Enumerable.Repeat(rows, copies).SelectMany(copy => copy).Prepend(header));
    });
}
