using SparkMl;
using SparkMl.Compare;

if (args is [Entrant.Managed.ChildFlag, .. string[] childArguments])
{
    Entrant.Managed.RunAsChild(childArguments);
    return 0;
}

Options? options = Options.Parse(args, Contests.Names, Console.Error);
if (options is null)
{
    return 2;
}

Contest[] contests = [.. Contests.All.Where(options.Chooses)];
if (options.Spark && contests.Any(contest => contest.OnExecutors) && SparkEnvironment.Address is null)
{
    return SparkEnvironment.RunBesideServer(args);
}

string scratch = Directory.CreateTempSubdirectory("sparkml-compare-").FullName;
Console.CancelKeyPress += (_, _) => Directory.Delete(scratch, recursive: true);
try
{
    var workspace = new Workspace(Path.GetFullPath(options.Data), scratch)
    {
        Divisor = options.Quick ? Workspace.QuickDivisor : 1,
        Factor = options.Tenfold ? Workspace.Tenfold : 1,
        HeldToAvx2 = options.Avx2,
        Tool = options.Quick ? null : new Lazy<string>(Repository.PublishTool),
    };
    if (options.Quality)
    {
        QualityComparison.Run(options, workspace, Console.Out);
        return 0;
    }

    if (options.Changes is [string changes])
    {
        workspace = workspace with { Changes = changes };
        Console.WriteLine($"Our side of `boost` has other parameters: {changes}.");
    }

    if (options.Quick)
    {
        Console.WriteLine("This is a quick check of the scores, on fewer rows than the titles say. Its times mean nothing.");
    }

    if (options.Tenfold)
    {
        Console.WriteLine("Every job has ten times the rows that its title says.");
    }

    var peak = Peak.Measure(options.Avx2);
    Console.WriteLine($"{Machine.Describe()} {(options.Avx2 ? "Held to AVX2, its" : "Its")} measured peak is {peak}.");
    Console.WriteLine($"SparkMl is at {Repository.Describe()}.");
    Comparison comparison = options switch
    {
        { Growth: true } => new GrowthComparison(Console.Out),
        { Baseline: string commit } => AgainstBaseline(commit, options),
        _ => AgainstPeers(contests, options, peak),
    };
    Console.WriteLine();
    return comparison.Run(contests, workspace, Console.Error);
}
catch (Exception error) when (error is BenchmarkException or SparkMlException)
{
    Console.Error.WriteLine($"error: {error.Message}");
    return 1;
}
finally
{
    Directory.Delete(scratch, recursive: true);
}

static Comparison AgainstPeers(Contest[] contests, Options options, Peak peak)
{
    var comparison = new PeerComparison(Console.Out, peak)
    {
        WithSpark = options.Spark,
        MaxTurns = options.Quick ? 1 : PeerComparison.Turns,
    };
    PeerEnvironment[] environments =
        [.. contests.SelectMany(comparison.EntrantsOf).OfType<Entrant.Python>().Select(peer => peer.Environment).Distinct()];
    foreach (PeerEnvironment environment in environments)
    {
        environment.Install(options.RefreshPeers);
    }

    Console.WriteLine($"Peers: {string.Join("; ", [.. environments.Select(environment => environment.Describe()), MlNetJobs.Library])}.");
    return comparison;
}

static Comparison AgainstBaseline(string commit, Options options)
{
    string build = Repository.Build(commit);
    Console.WriteLine($"The baseline is {commit}.");
    return new BaselineComparison(build, Console.Out) { PairCount = options.Quick ? 1 : BaselineComparison.Pairs };
}
