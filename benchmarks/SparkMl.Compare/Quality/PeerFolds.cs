using System.Security.Cryptography;
using System.Text.Json;

namespace SparkMl.Compare;

/// <summary>A peer's results with its defaults. They are kept in the cache folder, by its version and the table's contents.</summary>
internal sealed class PeerFolds(string library, Workspace workspace)
{
    private const int DigitsOfHash = 16;

    private readonly string _folder = Path.Combine(
        PeerEnvironment.Cache, "sparkml", "quality", $"{library}-{PeerEnvironment.Main.VersionOf(library.ToLowerInvariant())}");

    /// <summary>Runs the peer on the tables that it has not yet run on.</summary>
    public void Complete(IEnumerable<QualityTable> tables)
    {
        var missing = tables.Select(table => new { table, File = table.PathIn(workspace), Output = FileOf(table) })
            .Where(work => !File.Exists(work.Output))
            .ToArray();
        if (missing.Length > 0)
        {
            Console.Error.WriteLine($"Running {library} on {string.Join(", ", missing.Select(work => work.table.Name))}");
            Directory.CreateDirectory(_folder);
            new Entrant.Python(library, "quality.cross_validate", new { missing, FoldResult.Folds, FoldResult.Repeats }).Measure(workspace);
        }
    }

    public FoldResult[] On(QualityTable table) =>
        JsonSerializer.Deserialize<FoldResult[]>(File.ReadAllText(FileOf(table)), JsonSerializerOptions.Web)!;

    private string FileOf(QualityTable table)
    {
        string hash = Convert.ToHexStringLower(SHA256.HashData(File.ReadAllBytes(table.PathIn(workspace))));
        return Path.Combine(_folder, $"{table.Name}-{hash[..DigitsOfHash]}.json");
    }
}
