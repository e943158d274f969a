using System.Diagnostics;
using System.Globalization;
using System.Text.Json;

namespace SparkMl.Compare;

/// <summary>One way of doing a job. Each turn runs in fresh processes.</summary>
internal abstract record Entrant(string Label, bool IsPeer)
{
    private static readonly JsonSerializerOptions Json = new(JsonSerializerDefaults.Web) { RespectRequiredConstructorParameters = true };

    /// <summary>Whether a run against a baseline leaves it out, as adding nothing, needing a peer's data, or being too large.</summary>
    public bool OnlyBesidePeers { get; init; }

    /// <summary>Replaces the job's tolerance, for a peer that cannot be given the same algorithm.</summary>
    public double? Tolerance { get; init; }

    public abstract Measurement Measure(Workspace workspace);

    /// <summary>Reads the last line that an entrant printed.</summary>
    public static Measurement Parse(string output)
    {
        string line = output.Split('\n')[^1];
        try
        {
            return JsonSerializer.Deserialize<Measurement>(line, Json) ?? throw new JsonException();
        }
        catch (JsonException)
        {
            throw new BenchmarkException($"It printed no time and score, but '{line}'.");
        }
    }

    private static Measurement Launch(ProcessStartInfo start, Workspace workspace)
    {
        Machine.Configure(start, workspace.HeldToAvx2);
        start.Environment[Measurement.LaunchVariable] = Stopwatch.GetTimestamp().ToString(CultureInfo.InvariantCulture);
        return Parse(Processes.Run(start));
    }

    /// <summary>A method of this program.</summary>
    internal sealed record Managed(string Label, Func<Workspace, Measurement> Work, bool IsPeer = false) : Entrant(Label, IsPeer)
    {
        public const string ChildFlag = "--child";

        // A baseline is built from the same jobs, so a position means the same to it.
        private static Entrant[] Everyone => [.. Contests.All.SelectMany(contest => contest.Entrants)];

        public static void RunAsChild(string[] arguments)
        {
            var entrant = (Managed)Everyone[int.Parse(arguments[0], CultureInfo.InvariantCulture)];
            Workspace workspace = JsonSerializer.Deserialize<Workspace>(arguments[1], Json)!;
            Measurement measured = entrant.Work(workspace).WithOwnPeakMemory();
            Console.WriteLine(JsonSerializer.Serialize(measured, Json));
        }

        public override Measurement Measure(Workspace workspace)
        {
            string program = Path.Combine(workspace.Build, "SparkMl.Compare.dll");
            int position = Array.FindIndex(Everyone, entrant => ReferenceEquals(entrant, this));
            string settings = JsonSerializer.Serialize(workspace with { Tool = null }, Json);
            return Launch(new ProcessStartInfo("dotnet", [program, ChildFlag, $"{position}", settings]), workspace);
        }
    }

    /// <summary>Calls of <c>sparkml</c>.</summary>
    internal sealed record Tool(string Label, Func<Workspace, Measurement> Calls) : Entrant(Label, IsPeer: false)
    {
        public override Measurement Measure(Workspace workspace) => Calls(workspace);
    }

    /// <summary>A function in the folder <c>peers</c>.</summary>
    /// <param name="Label">The library, which the function is told.</param>
    /// <param name="Function">The module and the function, as in <c>learners.forest</c>.</param>
    /// <param name="Settings">An object whose properties are the function's other arguments, or a function of the workspace.</param>
    internal sealed record Python(string Label, string Function, object? Settings = null) : Entrant(Label, IsPeer: true)
    {
        public const string Sklearn = "scikit-learn";
        public const string Intelex = "scikit-learn-intelex";
        public const string Faiss = "faiss";
        public const string LightGbm = "LightGBM";
        public const string XgBoost = "XGBoost";
        public const string Numpy = "numpy";
        public const string SciPy = "SciPy";
        public const string Polars = "Polars";
        public const string Pandas = "pandas";
        public const string PySpark = "pyspark";

        public PeerEnvironment Environment => Label switch
        {
            Intelex => PeerEnvironment.Intel,
            PySpark => PeerEnvironment.Spark,
            _ => PeerEnvironment.Main,
        };

        public static IEnumerable<Entrant> Each(string function, object? settings, params string[] libraries) =>
            libraries.Select(library => new Python(library, function, settings));

        /// <summary>Runs a function that writes a job's files.</summary>
        public static void Prepare(Workspace workspace, string function, object settings)
        {
            PeerEnvironment.Main.Install(refresh: false);
            new Python(Numpy, function, settings).Measure(workspace);
        }

        public override Measurement Measure(Workspace workspace)
        {
            string script = Path.Combine(workspace.Build, "peers", "main.py");
            var call = new
            {
                Function,
                Library = Label,
                Settings = Settings is Func<Workspace, object> choose ? choose(workspace) : Settings ?? new object(),
                Mnist = workspace.MnistFolder,
                Scratch = workspace.InScratch(""),
                Measurement.RoundsSeconds,
                Measurement.OnceSeconds,
            };
            return Launch(Environment.Python([script, JsonSerializer.Serialize(call, Json)]), workspace);
        }
    }
}
