using System.CommandLine;

namespace SparkMl.Cli;

/// <summary>The options that name the rows' times and groups, by which they are split, or scored beside the naive forecast.</summary>
/// <param name="time">What the command does with <c>--time</c>.</param>
/// <param name="group">What it does with <c>--group</c>.</param>
internal sealed class TimeOptions(string time, string group = "With --time: each value of this column has its own naive forecast.")
{
    private readonly Option<string> _time = Declare.Text("--time", "COL", time);
    private readonly Option<string> _group = Declare.Text("--group", "COL", group);
    private readonly Option<string> _gap =
        Declare.Text("--gap", "N", "With --time: do not train on the N days before the held-out rows, or N units of a number.");

    public Option[] ForScoring => [_time, _group];

    public Option[] ForSplitting => [_time, _group, _gap];

    public string? Time(ParseResult call) => call.GetValue(_time);

    public string? Group(ParseResult call) => call.GetValue(_group);

    public double Gap(ParseResult call) => call.GetValue(_gap) switch
    {
        null => 0,
        _ when Time(call) is null => throw new UsageException("--gap needs --time."),
        string text when Vocabulary.AsNumber(text) is >= 0 and < double.PositiveInfinity and double gap => gap,
        string text => throw new UsageException($"--gap must be a number of days, such as 7, or of the time's own unit, not '{text}'."),
    };

    public EvaluationOptions AddTo(EvaluationOptions options, ParseResult call) => Time(call) is null && Group(call) is not null
        ? throw new UsageException("--group needs --time here, since it names the series of a forecast.")
        : options with { TimeCol = Time(call), SeriesCol = Group(call) };

    public Validation AddTo(Validation validation, ParseResult call) => (Time(call), Group(call), Gap(call)) switch
    {
        ({ } timeCol, var seriesCol, double gap) => validation.ByTime(timeCol, gap, seriesCol),
        (null, { } groupCol, _) => validation.ByGroup(groupCol),
        _ => validation,
    };
}
