using System.Diagnostics;
using System.Formats.Tar;
using System.Reflection;

namespace SparkMl.Compare;

/// <summary>The sources that this program was built from, and their earlier commits.</summary>
internal static class Repository
{
    private const string Project = "benchmarks/SparkMl.Compare";

    private static readonly Assembly Self = typeof(Repository).Assembly;

    public static string Root =>
        Path.GetFullPath(Self.GetCustomAttributes<AssemblyMetadataAttribute>().Single(entry => entry.Key == "Repository").Value!);

    public static string Describe() => Path.Exists(Path.Combine(Root, ".git")) ? Git("describe", "--always", "--dirty") : "no commit";

    /// <summary>Builds today's jobs against a commit's library and tool, and returns the folder that holds them.</summary>
    public static string Build(string commit)
    {
        string hash = Git("rev-list", "--max-count=1", "--ignore-missing", commit, "--");
        if (hash.Length == 0)
        {
            throw new BenchmarkException($"{Root} has no commit '{commit}'. A shallow clone must fetch its history first.");
        }

        string tree = Path.Combine(Root, "artifacts", "baseline", hash);
        Console.Error.WriteLine($"Building {commit} in {tree}");
        if (!Directory.Exists(tree))
        {
            Extract(hash, tree);
        }

        CopyJobs(tree);
        string output = Path.Combine(tree, "bin");
        string configuration = Self.GetCustomAttribute<AssemblyConfigurationAttribute>()!.Configuration;

        // A build server that lived on would keep the pipes open, and the cores busy.
        Processes.Run(new ProcessStartInfo(
            "dotnet",
            ["build", Path.Combine(tree, Project), "-c", configuration, "-o", output, "-p:RunAnalyzers=false", "--disable-build-servers"]));
        return output;
    }

    /// <summary>Publishes the tool as it ships for this platform, and returns its folder.</summary>
    public static string PublishTool()
    {
        string output = Path.Combine(Root, "artifacts", "compare-tool");
        Console.Error.WriteLine($"Publishing the tool in {output}");
        string[] project = [Path.Combine(Root, "src", "SparkMl.Cli"), "--use-current-runtime"];
        Processes.Run(new ProcessStartInfo(
            "dotnet", ["publish", .. project, "-o", output, "-p:RunAnalyzers=false", "-p:SparkRunner=false", "--disable-build-servers"]));
        return output;
    }

    // The tree gets its name last, so that an interrupted extraction is never taken for a whole one.
    private static void Extract(string hash, string tree)
    {
        string partial = Directory.CreateDirectory($"{tree}.partial").FullName;
        string archive = $"{tree}.tar";
        Git("archive", "--output", archive, hash);
        TarFile.ExtractToDirectory(archive, partial, overwriteFiles: true);
        File.Delete(archive);
        Directory.Move(partial, tree);
    }

    // Copies keep their dates, so the build skips what has not changed.
    private static void CopyJobs(string tree)
    {
        string benchmarks = Path.Combine(tree, "benchmarks");
        if (Directory.Exists(benchmarks))
        {
            Directory.Delete(benchmarks, recursive: true);
        }

        string[] files = Directory.GetFiles(Path.Combine(Root, Project), "*", SearchOption.AllDirectories);
        foreach (string file in files.Append(Path.Combine(Root, "benchmarks", "Directory.Build.props")))
        {
            string copy = Path.Combine(tree, Path.GetRelativePath(Root, file));
            Directory.CreateDirectory(Path.GetDirectoryName(copy)!);
            File.Copy(file, copy);
        }
    }

    private static string Git(params string[] arguments) => Processes.Run(new ProcessStartInfo("git", ["-C", Root, .. arguments]));
}
