using System.Globalization;

namespace SparkMl.Compare;

/// <summary>What the command line asks for.</summary>
internal sealed record Options(string Data, IReadOnlyList<string> Jobs)
{
    private const string Usage = """
        Usage: SparkMl.Compare --data FOLDER [OPTION ...] [JOB ...]
               SparkMl.Compare --data FOLDER --quality [--folds N] [--with KEY=VALUE,...] [TABLE ...]
          --baseline COMMIT  Compare with that commit's build instead of with other libraries
          --avx2             Hold both sides to AVX2
          --tenfold          Run on ten times the rows
          --growth           Compare SparkMl on ten times the rows with itself, instead of with other libraries
          --quick            Only check the scores: a tenth of the rows, and one turn
          --spark            Also run pyspark, which is slow
          --refresh-peers    Install the peers anew, at their current releases
          --quality          Compare the held-out losses of boosting's defaults, instead of times
          --folds N          With --quality, take only the first N of the ten folds
          --with PARAMETERS  Change parameters of boost and boost-regressor. With --quality, repeat it to try several sets
        """;

    public string? Baseline { get; init; }

    public bool Avx2 { get; init; }

    public bool Tenfold { get; init; }

    public bool Growth { get; init; }

    public bool Quick { get; init; }

    public bool Spark { get; init; }

    public bool RefreshPeers { get; init; }

    /// <summary>Whether losses are compared, and <see cref="Jobs" /> are the names of tables.</summary>
    public bool Quality { get; init; }

    public int? Folds { get; init; }

    public IReadOnlyList<string> Changes { get; init; } = [];

    public bool Chooses(Contest contest) =>
        (Jobs.Count == 0 || Jobs.Contains(contest.Name)) && !(Quick && contest.NeverQuick) && (contest.Grows || !Tenfold);

    /// <summary>Returns null after telling what is wrong with the call.</summary>
    public static Options? Parse(string[] args, IReadOnlyList<string> jobNames, TextWriter error)
    {
        bool quality = args.Contains("--quality");
        IReadOnlyList<string> names = quality ? [.. QualityTable.All.Select(table => table.Name)] : jobNames;
        Options? Refuse(string reason)
        {
            error.WriteLine($"error: {reason}\n{Usage}\n{(quality ? "Tables" : "Jobs")}: {string.Join(' ', names)}");
            return null;
        }

        var jobs = new List<string>();
        var options = new Options("", jobs);
        var rest = new Queue<string>(args);
        while (rest.TryDequeue(out string? word))
        {
            switch (word)
            {
                case "--data" or "--baseline" or "--folds" or "--with" when rest.Count == 0 || rest.Peek().StartsWith('-'):
                    return Refuse($"{word} needs a value.");
                case "--data":
                    options = options with { Data = rest.Dequeue() };
                    break;
                case "--baseline":
                    options = options with { Baseline = rest.Dequeue() };
                    break;
                case "--avx2":
                    options = options with { Avx2 = true };
                    break;
                case "--tenfold":
                    options = options with { Tenfold = true };
                    break;
                case "--growth":
                    options = options with { Growth = true };
                    break;
                case "--quick":
                    options = options with { Quick = true };
                    break;
                case "--spark":
                    options = options with { Spark = true };
                    break;
                case "--refresh-peers":
                    options = options with { RefreshPeers = true };
                    break;
                case "--quality":
                    options = options with { Quality = true };
                    break;
                case "--folds":
                    bool isNumber = int.TryParse(rest.Dequeue(), CultureInfo.InvariantCulture, out int folds);
                    options = options with { Folds = isNumber ? folds : 0 };
                    break;
                case "--with":
                    options = options with { Changes = [.. options.Changes, rest.Dequeue()] };
                    break;
                case string name when names.Contains(name):
                    jobs.Add(name);
                    break;
                default:
                    return Refuse($"'{word}' is neither an option nor a {(quality ? "table" : "job")}.");
            }
        }

        return options switch
        {
            { Data: "" } => Refuse("--data is required."),
            { Baseline: not null } and ({ Spark: true } or { RefreshPeers: true }) => Refuse("--baseline runs no peers."),
            { Growth: true } and ({ Baseline: not null } or { Tenfold: true } or { Spark: true } or { RefreshPeers: true }) =>
                Refuse("--growth compares only the two sizes, and goes with no other option than --avx2 and --quick."),
            { Quality: true } and not { Baseline: null, Avx2: false, Tenfold: false, Growth: false, Quick: false, Spark: false } =>
                Refuse("--quality goes with no other option than --folds, --with and --refresh-peers."),
            { Quality: false } and ({ Folds: not null } or { Changes.Count: > 1 }) => Refuse("--folds and a second --with need --quality."),
            { Folds: < 1 or > FoldResult.Folds * FoldResult.Repeats } => Refuse("--folds needs a number from 1 to 10."),
            _ when !Directory.Exists(options.Data) => Refuse($"There is no folder '{options.Data}'."),
            _ => options,
        };
    }
}
