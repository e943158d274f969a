using Microsoft.ML;
using Microsoft.ML.Data;
using static SparkMl.Compare.Entrant.Python;

namespace SparkMl.Compare;

/// <summary>Reading a CSV file into memory. The checksum adds up every number, and the length of every text.</summary>
internal static class CsvJobs
{
    private const string MnistFile = "mnist.csv";
    private const string EmbeddingsFile = "embeddings.csv";

    public static readonly Scoring Checksums = Scoring.Relative("checksum", 1e-8);

    public static IEnumerable<Contest> Contests =>
    [
        Reading("MNIST as a 110 MB CSV", MnistFile, WriteMnist),
        Reading($"a CSV of {RawTable.Diamonds.Title}, with decimals and text", RawTable.Diamonds.FileName, RawTable.Diamonds.Prepare),
        Reading($"a CSV of {Examples.Embeddings.Title}", EmbeddingsFile, WriteEmbeddings, needsPeer: true),
    ];

    public static double Checksum(Column column) =>
        column is TextColumn texts ? texts.Values.ToArray().Sum(text => text!.Length) : ((NumericColumn)column).ToArray().Sum();

    /// <summary>Writes a column per feature, in the format that the file's name tells.</summary>
    public static void WriteWithPolars(Workspace workspace, Examples data, string file)
    {
        data.Prepare(workspace);
        Prepare(workspace, "reading.write", new { Data = data.Name, file });
    }

    private static Contest Reading(string title, string file, Action<Workspace> prepare, bool needsPeer = false) => new(
        "csv",
        $"Reading {title}",
        Checksums,
        [
            new Entrant.Managed("SparkMl", workspace => Ours(workspace.InScratch(file))) { OnlyBesidePeers = needsPeer },
            .. Each("reading.read", new { file }, Polars, Pandas),
            new Entrant.Managed("ML.NET", workspace => MlNet(workspace.InScratch(file)), IsPeer: true),
            new Entrant.Python(PySpark, "mllib.read", new { file }),
        ])
    { Prepare = prepare, Grows = true };

    private static void WriteEmbeddings(Workspace workspace) => WriteWithPolars(workspace, Examples.Embeddings, EmbeddingsFile);

    private static void WriteMnist(Workspace workspace)
    {
        Examples.Mnist.Prepare(workspace);
        Examples.Mnist.Train(workspace).WriteCsv(workspace.InScratch(MnistFile));
    }

    private static Measurement Ours(string path) => Measurement.Of(() => Frame.ReadCsv(path), frame =>
    {
        double sum = 0;
        frame.ForEachPartition(rows => sum += rows.Columns.Sum(Checksum));
        return sum;
    });

    // ML.NET guesses no types, so it is told them: in these files, text is what is quoted.
    private static Measurement MlNet(string path)
    {
        ILookup<bool, TextLoader.Range> byQuoting = File.ReadLines(path).ElementAt(1).Split(',').Index()
            .ToLookup(cell => cell.Item.StartsWith('"'), cell => new TextLoader.Range(cell.Index));
        bool hasText = byQuoting.Contains(true);
        var columns = new List<TextLoader.Column> { new("Numbers", DataKind.Double, [.. byQuoting[false]]) };
        if (hasText)
        {
            columns.Add(new TextLoader.Column("Texts", DataKind.String, [.. byQuoting[true]]));
        }

        IDataView Read()
        {
            DataOperationsCatalog data = MlNetJobs.Context.Data;
            IDataView file = data.LoadFromTextFile(path, [.. columns], separatorChar: ',', hasHeader: true, allowQuoting: hasText);
            IDataView cached = data.Cache(file, [.. columns.Select(column => column.Name)]);
            _ = cached.GetColumn<VBuffer<double>>("Numbers").Count();
            return cached;
        }

        double Sum(IDataView rows) => rows.GetColumn<double[]>("Numbers").Sum(numbers => numbers.Sum())
            + (hasText ? rows.GetColumn<string[]>("Texts").Sum(texts => texts.Sum(text => text.Length)) : 0);
        return Measurement.Of(Read, Sum) with { Library = MlNetJobs.Library };
    }
}
