namespace SparkMl.Compare;

/// <summary>Runs jobs and prints a Markdown table, each job's rows as soon as it ends. A failure does not stop the later jobs.</summary>
internal abstract class Comparison(TextWriter table)
{
    private readonly List<string> _problems = [];

    /// <summary>The header, and the line under it.</summary>
    protected abstract string Header { get; }

    /// <summary>Why none of the chosen jobs is run.</summary>
    protected abstract string NoEntrants { get; }

    /// <summary>Those who take part in a job; none if this comparison leaves it out.</summary>
    public abstract Entrant[] EntrantsOf(Contest contest);

    /// <summary>Returns the exit code, which is 1 if an entrant failed or scores disagree.</summary>
    public int Run(IEnumerable<Contest> contests, Workspace workspace, TextWriter error)
    {
        Contest[] entered = [.. contests.Where(contest => EntrantsOf(contest).Length > 0)];
        if (entered.Length == 0)
        {
            throw new BenchmarkException(NoEntrants);
        }

        table.WriteLine(Header);
        foreach (Contest contest in entered)
        {
            try
            {
                Workspace sized = workspace with { Divisor = DivisorOf(contest, workspace) };
                contest.PrepareIn(sized);
                string share = sized.Divisor == workspace.Divisor ? "" : $", at 1/{sized.Divisor} of the size";
                Compare(contest, $"{contest.Title}{share} ({contest.Scoring})", sized);
            }
            catch (Exception failure) when (failure is BenchmarkException or IOException or SparkMlException)
            {
                Report(contest, $"its data cannot be prepared. {failure.Message}");
            }
        }

        foreach (string problem in _problems)
        {
            error.WriteLine($"error: {problem}");
        }

        return _problems.Count == 0 ? 0 : 1;
    }

    /// <summary>The middle value; of an even count, the greater of the two.</summary>
    public static double Median(IEnumerable<double> values)
    {
        double[] sorted = [.. values.Order()];
        return sorted[sorted.Length / 2];
    }

    public static string FormatScore(double score) => Math.Abs(score) < 1000 ? $"{score:G5}" : $"{score:F0}";

    protected static string FormatSeconds(double seconds) => seconds < 0.01 ? $"{seconds:F4}" : $"{seconds:F3}";

    protected abstract void Compare(Contest contest, string title, Workspace workspace);

    protected virtual int DivisorOf(Contest contest, Workspace workspace) => workspace.Divisor;

    protected void WriteRow(params string[] cells) => table.WriteLine($"| {string.Join(" | ", cells)} |");

    protected void Report(Contest contest, string problem) => _problems.Add($"{contest.Name} ({contest.Title}): {problem}");

    /// <summary>Reports the first of some scores that disagrees with the reference, and returns whether all agree.</summary>
    protected bool CheckScores(Contest contest, Entrant entrant, IEnumerable<double> scores, string referenceName, double reference)
    {
        Scoring scoring = contest.Scoring with { Tolerance = entrant.Tolerance ?? contest.Scoring.Tolerance };
        double[] outside = [.. scores.Where(score => !scoring.Agree(reference, score))];
        if (outside.Length > 0)
        {
            Report(contest, $"the scores disagree. {entrant.Label} has {outside[0]} and {referenceName} has {reference} ({scoring}).");
        }

        return outside.Length == 0;
    }
}
