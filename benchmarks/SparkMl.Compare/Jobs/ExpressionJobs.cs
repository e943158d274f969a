using SparkMl.Spark;
using static SparkMl.Compare.Entrant.Python;

namespace SparkMl.Compare;

/// <summary>A computed column and a filter on the flights, which are in memory. All columns of the kept rows are made.</summary>
internal static class ExpressionJobs
{
    private const int Rounds = 12;

    public static IEnumerable<Contest> Contests =>
    [
        Computing("ratio", "delay / distance", "computed > 0.01 AND distance > 200"),
        Computing("cases", "CASE WHEN delay > 15 THEN log1p(delay) ELSE 0 END", "distance BETWEEN 300 AND 1500"),
        Computing("hour", "hour(date)", "origin IN ('ORD', 'ATL', 'DFW') AND computed >= 12"),
        Computing("route", "concat(origin, '-', destination)", "delay > 30"),
        Computing("routes", "concat(origin, '-', destination)", "computed != 'LAX-SFO'"),
    ];

    private static Contest Computing(string name, string value, string condition) => new(
        "expression",
        $"3,000,000 flights with {value}, where {condition}",
        CsvJobs.Checksums,
        new Entrant.Managed("SparkMl", workspace => Ours(FileOf(workspace), value, condition)),
        new Entrant.Python(Polars, "expressions.compute", (Workspace workspace) => (object)new { File = FileOf(workspace), Case = name }));

    private static string FileOf(Workspace workspace) => Path.Combine(workspace.Data, "flights", "flights-3m.parquet");

    private static Measurement Ours(string path, string value, string condition)
    {
        Frame flights = Frame.ReadParquet(path).Cache();
        flights.ForEachPartition(_ => { });
        List<Partition> Compute()
        {
            List<Partition> parts = [];
            flights.WithColumn("computed", value).Where(condition).ForEachPartition(parts.Add);
            return parts;
        }

        static double Checksum(Partition rows) =>
            rows.Schema.Names.Except(["date"]).Sum(name => CsvJobs.Checksum(rows.Columns[rows.Schema.IndexOf(name)]));
        return Measurement.Of(Compute, parts => parts.Sum(Checksum), Rounds);
    }
}
