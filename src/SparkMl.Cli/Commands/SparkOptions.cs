using System.CommandLine;

namespace SparkMl.Cli;

/// <summary>The options that name a live Spark, and say what runs on its executors.</summary>
internal sealed class SparkOptions
{
    public const string AddressOption = "--spark";
    private const int MaxWorkers = 100_000;

    private readonly Option<string> _address = Declare.Text(
        AddressOption, "sc://HOST:PORT", "A Spark Connect server. Its token may be in SPARK_CONNECT_AUTHENTICATE_TOKEN.");
    private readonly Option<bool> _onSpark = Declare.Flag("--on-spark", "Do the work on Spark's executors, where the rows are.");
    private readonly Option<string> _runner =
        Declare.Path("--runner", "With --on-spark: a runner of your own, as a published folder or its zip.", required: false);
    private readonly Option<int?> _workers =
        Declare.Count("--workers", "With --on-spark: how many of Spark's task slots to take.", 1, MaxWorkers);

    public Option[] ForReading => [_address];

    public Option[] ForScoring => [_address, _onSpark, _runner];

    public Option[] ForFitting => [.. ForScoring, _workers];

    public bool HasAddress(ParseResult call) => call.GetValue(_address) is not null;

    public bool RunsOnExecutors(ParseResult call) => call.GetValue(_onSpark);

    public int? Workers(ParseResult call) => call.GetValue(_workers);

    public SparkLink Link(ParseResult call, Job job) => new(call.GetValue(_address), call.GetValue(_runner), job.Cancellation);
}
