namespace SparkMl.Compare;

/// <summary>One job, done by SparkMl and by its peers in turn.</summary>
/// <param name="Name">What selects it on the command line.</param>
/// <param name="Title">What the table calls it.</param>
/// <param name="Entrants">At least one peer, and ours.</param>
internal sealed record Contest(string Name, string Title, params Entrant[] Entrants)
{
    public const string Header =
        "| Job | Done by | Seconds | Fastest peer / ours | Score | Peak MB |\n| --- | --- | ---: | ---: | ---: | ---: |";

    /// <summary>How many processes each entrant gets. They take turns, and the median counts.</summary>
    public int Processes { get; init; } = 3;

    /// <summary>Writes files that the entrants share.</summary>
    public Action<Folders>? Prepare { get; init; }

    /// <summary>Runs all entrants, and returns their rows of a Markdown table.</summary>
    public string Run(Folders folders)
    {
        Prepare?.Invoke(folders);
        Measurement[][] turns =
            [.. Enumerable.Range(0, Processes).Select(_ => Array.ConvertAll(Entrants, entrant => entrant.Measure(folders)))];
        Measurement[] medians =
            [.. Entrants.Select((_, i) => turns.Select(turn => turn[i]).OrderBy(result => result.Seconds).ElementAt(Processes / 2))];
        double fastestPeer = medians.Where((_, i) => Entrants[i].IsPeer).Min(result => result.Seconds);
        return string.Join('\n', medians.Select((result, i) =>
            $"| {(i == 0 ? Title : "")} | {result.Library ?? Entrants[i].Label} | {Format(result.Seconds)} | " +
            $"{(Entrants[i].IsPeer ? "" : $"**{fastestPeer / result.Seconds:F1}**")} | " +
            $"{result.Quality:0.####} | {result.PeakBytes / 1e6:F0} |"));
    }

    private static string Format(double seconds) => seconds < 0.01 ? $"{seconds:F4}" : $"{seconds:F3}";
}
