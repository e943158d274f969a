using SparkMl.Spark;
using static SparkMl.Compare.Entrant.Python;

namespace SparkMl.Compare;

/// <summary>Reading all columns of a Parquet file into memory. The checksum is that of a CSV file, without the timestamps.</summary>
internal static class ParquetJobs
{
    private const string Timestamps = "date";

    public static IEnumerable<Contest> Contests =>
    [
        Reading("3,000,000 flights from Parquet, with a timestamp, integers and text", FlightsFile, PrepareFlights),
        Reading(Examples.Pixels),
        Reading(Examples.Embeddings),
    ];

    private static string FlightsFile(Workspace workspace) => workspace.Factor > workspace.Divisor
        ? workspace.InScratch("flights.parquet")
        : Path.Combine(workspace.Data, "flights", "flights-3m.parquet");

    private static void PrepareFlights(Workspace workspace)
    {
        if (workspace.Factor > workspace.Divisor)
        {
            string source = FlightsFile(workspace with { Factor = 1 });
            Prepare(workspace, "reading.repeat_parquet", new { source, Copies = workspace.Rows(1), File = FlightsFile(workspace) });
        }
    }

    private static Contest Reading(Examples data)
    {
        string file = $"{data.Name}.parquet";
        return Reading(
            $"{data.Title} from Parquet, a column per feature",
            workspace => workspace.InScratch(file),
            workspace => CsvJobs.WriteWithPolars(workspace, data, file),
            needsPeer: true);
    }

    private static Contest Reading(string title, Func<Workspace, string> path, Action<Workspace> prepare, bool needsPeer = false) => new(
        "parquet",
        $"Reading {title}",
        CsvJobs.Checksums,
        new Entrant.Managed("SparkMl", workspace => Ours(path(workspace))) { OnlyBesidePeers = needsPeer },
        new Entrant.Python(Polars, "reading.parquet", (Workspace workspace) => (object)new { File = path(workspace) }))
    { Prepare = prepare, Grows = true };

    private static Measurement Ours(string path)
    {
        List<Partition> Read()
        {
            List<Partition> parts = [];
            Frame.ReadParquet(path).ForEachPartition(parts.Add);
            return parts;
        }

        static double Checksum(Partition rows) =>
            rows.Columns.Where((_, position) => rows.Schema[position].Name != Timestamps).Sum(CsvJobs.Checksum);
        return Measurement.Of(Read, parts => parts.Sum(Checksum));
    }
}
