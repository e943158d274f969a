namespace SparkMl.Compare;

/// <summary>Sets each job beside itself on ten times the rows, in one turn each.</summary>
internal sealed class GrowthComparison(TextWriter table) : Comparison(table)
{
    protected override string Header => """
        | Job | Done by | Seconds | At 10 x | Growth | Peak MB | At 10 x | Growth |
        | --- | --- | ---: | ---: | ---: | ---: | ---: | ---: |
        """;

    protected override string NoEntrants => "These jobs have only one size.";

    public override Entrant[] EntrantsOf(Contest contest) => [.. contest.Entrants.Where(entrant => contest.Grows && !entrant.IsPeer)];

    protected override void Compare(Contest contest, string title, Workspace workspace)
    {
        Workspace tenfold = workspace with { Factor = Workspace.Tenfold };
        contest.PrepareIn(tenfold);
        foreach ((int index, Entrant entrant) in EntrantsOf(contest).Index())
        {
            string job = index == 0 ? contest.Title : "";
            try
            {
                WriteRow([job, entrant.Label, .. Cells(entrant.Measure(workspace), entrant.Measure(tenfold))]);
            }
            catch (BenchmarkException failure)
            {
                Report(contest, $"{entrant.Label} failed. {failure.Message}");
                WriteRow(job, entrant.Label, "**failed**", "", "", "", "", "");
            }
        }
    }

    private static string[] Cells(Measurement usual, Measurement large) =>
    [
        FormatSeconds(usual.Seconds),
        FormatSeconds(large.Seconds),
        $"{large.Seconds / usual.Seconds:F1}",
        $"{usual.PeakBytes / 1e6:F0}",
        $"{large.PeakBytes / 1e6:F0}",
        $"{(double)large.PeakBytes / usual.PeakBytes:F1}",
    ];
}
