namespace SparkMl.Compare;

/// <summary>Sets each job beside the same code on an earlier build, in pairs, so that a slow minute slows both sides alike.</summary>
internal sealed class BaselineComparison(string baselineBuild, TextWriter table) : Comparison(table)
{
    public const int Pairs = 7;

    private const double Slower = 1.10;

    public int PairCount { get; init; } = Pairs;

    protected override string Header => """
        | Job | Done by | Baseline, seconds | This build | This / baseline | Range | Peak memory, this / baseline | Scores |
        | --- | --- | ---: | ---: | ---: | ---: | ---: | ---: |
        """;

    protected override string NoEntrants => "These jobs run only beside their peers, without --baseline.";

    public override Entrant[] EntrantsOf(Contest contest) =>
        [.. contest.Entrants.Where(entrant => !entrant.IsPeer && !entrant.OnlyBesidePeers)];

    protected override int DivisorOf(Contest contest, Workspace workspace) => Math.Max(workspace.Divisor, contest.BaselineDivisor);

    protected override void Compare(Contest contest, string title, Workspace workspace)
    {
        foreach ((int index, Entrant entrant) in EntrantsOf(contest).Index())
        {
            string job = index == 0 ? title : "";
            try
            {
                Pair[] pairs = [.. Enumerable.Range(0, PairCount).Select(turn => MeasurePair(entrant, workspace, turn % 2 == 0))];
                WriteRows(contest, job, entrant, pairs);
            }
            catch (BenchmarkException failure)
            {
                Report(contest, $"{entrant.Label} failed. {failure.Message}");
                WriteRow(job, entrant.Label, "", "", "**failed**", "", "", "");
            }
        }
    }

    private static string[] Times(Pair[] pairs, Func<Measurement, double> seconds)
    {
        double[] ratios = [.. pairs.Select(pair => seconds(pair.Current) / seconds(pair.Baseline))];
        double ratio = Median(ratios);
        return
        [
            FormatSeconds(Median(pairs.Select(pair => seconds(pair.Baseline)))),
            FormatSeconds(Median(pairs.Select(pair => seconds(pair.Current)))),
            ratio > Slower ? $"**{ratio:F2}, slower**" : $"{ratio:F2}",
            $"{ratios.Min():F2} to {ratios.Max():F2}",
        ];
    }

    // Whoever goes second finds warmer caches, so the sides take turns at it.
    private Pair MeasurePair(Entrant entrant, Workspace current, bool baselineFirst)
    {
        Workspace baseline = current with { Build = baselineBuild, Tool = null };
        Measurement first = entrant.Measure(baselineFirst ? baseline : current);
        Measurement second = entrant.Measure(baselineFirst ? current : baseline);
        return baselineFirst ? new Pair(first, second) : new Pair(second, first);
    }

    private void WriteRows(Contest contest, string job, Entrant entrant, Pair[] pairs)
    {
        Measurement baseline = pairs[0].Baseline;
        Measurement current = pairs[0].Current;
        bool agree = CheckScores(contest, entrant, pairs.Select(pair => pair.Current.Score), "the baseline", baseline.Score);
        string scores = FormatScore(baseline.Score);
        if (current.Score != baseline.Score)
        {
            scores += $", now {FormatScore(current.Score)}";
        }

        double memory = Median(pairs.Select(pair => (double)pair.Current.PeakBytes / pair.Baseline.PeakBytes));
        WriteRow([job, entrant.Label, .. Times(pairs, whole => whole.Seconds), $"{memory:F2}", agree ? scores : $"{scores} **disagrees**"]);
        foreach ((int index, Measurement.Step step) in current.Steps.Index())
        {
            WriteRow(["", $"`{step.Name}` alone", .. Times(pairs, whole => whole.Steps[index].Seconds), "", ""]);
        }
    }

    private sealed record Pair(Measurement Baseline, Measurement Current);
}
