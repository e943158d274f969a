namespace SparkMl.Compare.Tests;

public class GrowthComparisonTests
{
    [Fact]
    public void Ours_runs_at_both_sizes_and_no_peer_runs()
    {
        var ours = new Scripted("ours", IsPeer: false, workspace =>
            new Measurement(workspace.Rows(2), 0.9) { PeakBytes = 100_000_000 + workspace.Rows(50_000_000) });

        Outcome outcome = Outcome.Of(table => new GrowthComparison(table), [ours, Scripted.Peer("never timed", 0.9)]);

        outcome.Rows.Should().Equal("| Job | ours | 2.000 | 20.000 | 10.0 | 150 | 600 | 4.0 |");
    }
}
