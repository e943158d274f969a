namespace SparkMl.Compare;

/// <summary>Sets each job beside the other libraries that do it.</summary>
internal sealed class PeerComparison(TextWriter table, Peak peak) : Comparison(table)
{
    public const int Turns = 3;

    // A second turn is not worth its time for a long job, or for a peer that noise could not make the fastest.
    private const double LongSeconds = Measurement.OnceSeconds;
    private const double FarBehind = 1.5;

    public int MaxTurns { get; init; } = Turns;

    public bool WithSpark { get; init; }

    protected override string Header => """
        | Job | Done by | Seconds | Fastest peer / ours | First call | Score | Peak MB | Leanest peer / ours | Multiply-adds |
        | --- | --- | ---: | ---: | ---: | ---: | ---: | ---: | ---: |
        """;

    protected override string NoEntrants =>
        "These jobs have no peers, and run only with --baseline; or only pyspark, and need --spark.";

    public override Entrant[] EntrantsOf(Contest contest)
    {
        Entrant[] entrants = [.. contest.Entrants.Where(entrant => WithSpark || entrant.Label != Entrant.Python.PySpark)];
        return entrants.Any(entrant => entrant.IsPeer) ? entrants : [];
    }

    protected override void Compare(Contest contest, string title, Workspace workspace)
    {
        Lane[] lanes = [.. EntrantsOf(contest).Select(entrant => new Lane(entrant))];
        TakeTurn(contest, lanes, workspace);
        Lane[] repeated = [.. lanes.Where(lane => !contest.OneTurn && DeservesMoreTurns(contest, lane, lanes))];
        for (int turn = 1; turn < MaxTurns; turn++)
        {
            TakeTurn(contest, repeated, workspace);
        }

        Lane ours = lanes[0];
        foreach (Lane lane in lanes.Where(lane => !lane.Failed && !ours.Failed))
        {
            IEnumerable<double> scores = lane.Results.Select(result => result.Score);
            lane.Disagrees = !CheckScores(contest, lane.Entrant, scores, ours.Entrant.Label, ours.Results[0].Score);
        }

        foreach (Lane lane in lanes)
        {
            WriteRow([lane == ours ? title : "", .. Cells(contest, lane, lanes)]);
        }
    }

    private static bool DeservesMoreTurns(Contest contest, Lane lane, Lane[] lanes)
    {
        if (lane.Failed || (lane.Seconds > LongSeconds && !contest.AllTurns))
        {
            return false;
        }

        return !lane.Entrant.IsPeer || lane.Seconds <= FarBehind * Peers(lanes).Min(peer => peer.Seconds);
    }

    private static IEnumerable<Lane> Peers(Lane[] lanes) => lanes.Where(lane => lane.Entrant.IsPeer && !lane.Failed);

    private string[] Cells(Contest contest, Lane lane, Lane[] lanes)
    {
        if (lane.Failed)
        {
            return [lane.Entrant.Label, "**failed**", "", "", "", "", "", ""];
        }

        // A ratio would mislead if the fastest peer might be missing, or did another job.
        bool hasRatios = !lane.Entrant.IsPeer && !lanes.Any(other => other.Failed || other.Disagrees);
        Measurement first = lane.Results[0];
        double fastest = hasRatios ? Peers(lanes).Min(peer => peer.Seconds) : double.NaN;
        return
        [
            first.Library ?? lane.Entrant.Label,
            FormatSeconds(lane.Seconds),
            hasRatios ? $"**{fastest / lane.Seconds:F2}**" : "",
            hasRatios && first.FirstSeconds is not null ? $"{fastest / lane.FirstSeconds:F2}" : "",
            FormatScore(first.Score) + (lane.Disagrees ? " **disagrees**" : ""),
            contest.OnExecutors ? "" : $"{lane.PeakBytes / 1e6:F0}",
            hasRatios && !contest.OnExecutors ? $"{Peers(lanes).Min(peer => peer.PeakBytes) / lane.PeakBytes:F1}" : "",
            first.Arithmetic is { } work ? $"{work.MultiplyAdds / 1e9:G3} G, {100 * peak.ShareOf(work, lane.Seconds):F0}% of the peak" : "",
        ];
    }

    private void TakeTurn(Contest contest, Lane[] lanes, Workspace workspace)
    {
        foreach (Lane lane in lanes.Where(lane => !lane.Failed))
        {
            try
            {
                lane.Results.Add(lane.Entrant.Measure(workspace));
            }
            catch (BenchmarkException failure)
            {
                lane.Failed = true;
                Report(contest, $"{lane.Entrant.Label} failed. {failure.Message}");
            }
        }
    }

    /// <summary>One entrant's turns.</summary>
    private sealed class Lane(Entrant entrant)
    {
        public Entrant Entrant => entrant;

        public List<Measurement> Results { get; } = [];

        public bool Failed { get; set; }

        public bool Disagrees { get; set; }

        public double Seconds => Median(Results.Select(result => result.Seconds));

        public double FirstSeconds => Median(Results.Select(result => result.FirstSeconds ?? result.Seconds));

        public double PeakBytes => Median(Results.Select(result => (double)result.PeakBytes));
    }
}
