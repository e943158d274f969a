using System.Diagnostics;
using System.Text.Json.Nodes;

namespace SparkMl.Compare;

/// <summary>A Python with some of the peers, installed from conda-forge in the user's cache folder.</summary>
/// <param name="Name">The name of its folder.</param>
/// <param name="Packages">What is installed, each at its newest release unless it states a bound.</param>
internal record PeerEnvironment(string Name, params string[] Packages)
{
    // Left to itself, the solver may pair faiss with a release of MKL that it cannot load.
    public static readonly PeerEnvironment Main =
        new("main", "scikit-learn", "faiss-cpu", "lightgbm", "xgboost", "scipy", "polars", "pandas", "numpy", "libopenblas")
        {
            Extras = ["libblas=*=*openblas", "libfaiss=*=cpu_openblas*", "pillow"],
        };

    // Intel's extension calls private functions of scikit-learn, and its forests and logistic regression fail on the newest release.
    public static readonly PeerEnvironment Intel = new("intel", "scikit-learn-intelex", "scikit-learn<1.8", "polars");

    public static readonly PeerEnvironment Spark = new SparkEnvironment();

    /// <summary>Choices of builds, and packages that are not measured.</summary>
    private string[] Extras { get; init; } = [];

    private string[] Specs => [.. Packages, .. Extras];

    public static string Cache => Environment.GetEnvironmentVariable("XDG_CACHE_HOME") is { Length: > 0 } folder
        ? Path.GetFullPath(folder)
        : Path.Combine(Environment.GetFolderPath(Environment.SpecialFolder.UserProfile), ".cache");

    protected virtual string Prefix => Path.Combine(Cache, "sparkml", "peers", Name);

    // It is written last, so an interrupted installation has none.
    private string Receipt => Path.Combine(Prefix, "installed-for-sparkml.txt");

    public virtual void Install(bool refresh)
    {
        if (!refresh && File.Exists(Receipt) && File.ReadAllLines(Receipt).SequenceEqual(Specs))
        {
            return;
        }

        Processes.Run(
            new ProcessStartInfo("micromamba", ["--version"]),
            ifAbsent: "The peers are installed with micromamba: put it on the PATH, or use --baseline, which needs no peers.");
        Console.Error.WriteLine($"Installing {string.Join(", ", Packages)} from conda-forge in {Prefix}");
        if (Directory.Exists(Prefix))
        {
            Directory.Delete(Prefix, recursive: true);
        }

        Processes.Run(new ProcessStartInfo(
            "micromamba", ["create", "--yes", "--quiet", "--prefix", Prefix, "--override-channels", "-c", "conda-forge", .. Specs]));
        File.WriteAllLines(Receipt, Specs);
    }

    /// <summary>The packages with their versions, and the day on which those were the current ones.</summary>
    public string Describe()
    {
        string[] names = [.. Packages.Select(package => package.Split('<', '=')[0])];
        IEnumerable<string> versions = names.Select(name => $"{name} {VersionOf(name)}");
        return $"{string.Join(", ", versions)} (installed {File.GetLastWriteTimeUtc(Receipt):yyyy-MM-dd})";
    }

    /// <summary>Its Python, blind to the user's own packages.</summary>
    public ProcessStartInfo Python(string[] arguments) => new(Path.Combine(Prefix, "bin", "python"), ["-E", "-s", "-B", .. arguments]);

    public string VersionOf(string name) => Directory.EnumerateFiles(Path.Combine(Prefix, "conda-meta"), $"{name}-*.json")
        .Select(path => JsonNode.Parse(File.ReadAllText(path))!)
        .Where(record => (string?)record["name"] == name)
        .Select(record => (string)record["version"]!)
        .Single();
}
