namespace SparkMl.Compare.Tests;

public class PeerComparisonTests
{
    [Fact]
    public void The_ratio_is_of_medians_to_the_fastest_peer_and_a_peer_far_behind_is_timed_once()
    {
        Outcome outcome = Run(
            [Scripted.Ours(0.9, 0.5, 3, 0.4), Scripted.Peer("first", 0.905, 1, 3, 3), Scripted.Peer("best", 0.9, 1.2, 2, 2.5),
                Scripted.Peer("slow", 0.9, 3.5)]);

        outcome.Code.Should().Be(0);
        outcome.Rows.Should().Equal(
            "| Job (accuracy, within 0.01) | ours | 0.500 | **4.00** |  | 0.9 | 100 | 3.0 |  |",
            "|  | first | 3.000 |  |  | 0.905 | 300 |  |  |",
            "|  | best | 2.000 |  |  | 0.9 | 300 |  |  |",
            "|  | slow | 3.500 |  |  | 0.9 | 300 |  |  |");
    }

    [Fact]
    public void The_first_call_and_the_share_of_the_peak_stand_beside_the_ratio()
    {
        var measured = new Measurement(0.5, 0.9) { FirstSeconds = 0.8, PeakBytes = 100_000_000, Arithmetic = new(20e9, InDoubles: true) };

        Outcome outcome = Run([new Scripted("ours", IsPeer: false, _ => measured), Scripted.Peer("other", 0.9, 4)]);

        outcome.Rows[0].Should().EndWith("| 0.500 | **8.00** | 5.00 | 0.9 | 100 | 3.0 | 20 G, 80% of the peak |");
    }

    [Theory]
    [InlineData(0.92)]
    [InlineData(0.88)]
    [InlineData(double.NaN)]
    public void A_score_that_disagrees_fails_the_run_and_leaves_no_ratio(double score)
    {
        Outcome outcome = Run([Scripted.Ours(0.9, 5), Scripted.Peer("other", score, 10)]);

        outcome.Code.Should().Be(1);
        outcome.Error.Should().Contain($"the scores disagree. other has {score} and ours has 0.9 (accuracy, within 0.01)");
        outcome.Rows[0].Should().NotContain("**");
        outcome.Rows[1].Should().Contain("**disagrees**");
    }

    [Fact]
    public void A_peer_of_another_algorithm_has_a_tolerance_of_its_own() =>
        Run([Scripted.Ours(0.9, 5), Scripted.Peer("other", 0.88, 10) with { Tolerance = 0.03 }]).Code.Should().Be(0);

    [Fact]
    public void A_peer_that_fails_fails_the_run_and_later_jobs_still_run()
    {
        var broken = new Scripted("broken", IsPeer: true, _ => throw new BenchmarkException("No module."));

        Outcome outcome = Run([Scripted.Ours(0.9, 5), broken], [Scripted.Ours(0.9, 5), Scripted.Peer("other", 0.9, 10)]);

        outcome.Code.Should().Be(1);
        outcome.Error.Should().Contain("broken failed. No module.");
        outcome.Rows[1].Should().Contain("**failed**");
        outcome.Rows[2].Should().Contain("**2.00**");
    }

    [Theory]
    [InlineData("""{"seconds": 1}""")]
    [InlineData("""{"seconds": 1, "score": NaN}""")]
    [InlineData("")]
    public void A_result_without_a_score_is_a_failure(string output) =>
        FluentActions.Invoking(() => Entrant.Parse(output)).Should().Throw<BenchmarkException>();

    [Theory]
    [InlineData(-200, -201, true)]
    [InlineData(-200, -203, false)]
    [InlineData(0.002, 0.003, false)]
    [InlineData(double.PositiveInfinity, 1, false)]
    public void A_relative_tolerance_is_a_share_of_the_reference(double reference, double other, bool agree) =>
        Scoring.Relative("sum", 0.01).Agree(reference, other).Should().Be(agree);

    [Theory]
    [InlineData(0.9, 0.7, true)]
    [InlineData(0.9, 0.904, true)]
    [InlineData(0.9, 0.91, false)]
    [InlineData(0.9, double.NegativeInfinity, false)]
    public void A_floor_lets_only_our_score_be_the_higher(double ours, double peers, bool agree) =>
        (Scoring.Accuracy(0.005) with { IsFloor = true }).Agree(ours, peers).Should().Be(agree);

    private static Outcome Run(params Entrant[][] jobs) => Outcome.Of(table => new PeerComparison(table, new Peak(100e9)), jobs);
}
