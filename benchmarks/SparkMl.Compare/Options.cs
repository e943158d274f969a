namespace SparkMl.Compare;

/// <summary>What the command line asks for.</summary>
internal sealed record Options(string Data, IReadOnlyList<string> Jobs)
{
    private const string Usage = """
        Usage: SparkMl.Compare --data FOLDER [OPTION ...] [JOB ...]
          --baseline COMMIT  Compare with that commit's build instead of with other libraries
          --avx2             Hold both sides to AVX2
          --tenfold          Run on ten times the rows
          --growth           Compare SparkMl on ten times the rows with itself, instead of with other libraries
          --quick            Only check the scores: a tenth of the rows, and one turn
          --spark            Also run pyspark, which is slow
          --refresh-peers    Install the peers anew, at their current releases
        """;

    public string? Baseline { get; init; }

    public bool Avx2 { get; init; }

    public bool Tenfold { get; init; }

    public bool Growth { get; init; }

    public bool Quick { get; init; }

    public bool Spark { get; init; }

    public bool RefreshPeers { get; init; }

    public bool Chooses(Contest contest) =>
        (Jobs.Count == 0 || Jobs.Contains(contest.Name)) && !(Quick && contest.NeverQuick) && (contest.Grows || !Tenfold);

    /// <summary>Returns null after telling what is wrong with the call.</summary>
    public static Options? Parse(string[] args, IReadOnlyList<string> jobNames, TextWriter error)
    {
        Options? Refuse(string reason)
        {
            error.WriteLine($"error: {reason}\n{Usage}\nJobs: {string.Join(' ', jobNames)}");
            return null;
        }

        var jobs = new List<string>();
        var options = new Options("", jobs);
        var rest = new Queue<string>(args);
        while (rest.TryDequeue(out string? word))
        {
            switch (word)
            {
                case "--data" or "--baseline" when rest.Count == 0 || rest.Peek().StartsWith('-'):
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
                case string name when jobNames.Contains(name):
                    jobs.Add(name);
                    break;
                default:
                    return Refuse($"'{word}' is neither an option nor a job.");
            }
        }

        return options switch
        {
            { Data: "" } => Refuse("--data is required."),
            { Baseline: not null } and ({ Spark: true } or { RefreshPeers: true }) => Refuse("--baseline runs no peers."),
            { Growth: true } and ({ Baseline: not null } or { Tenfold: true } or { Spark: true } or { RefreshPeers: true }) =>
                Refuse("--growth compares only the two sizes, and goes with no other option than --avx2 and --quick."),
            _ when !Directory.Exists(options.Data) => Refuse($"There is no folder '{options.Data}'."),
            _ => options,
        };
    }
}
