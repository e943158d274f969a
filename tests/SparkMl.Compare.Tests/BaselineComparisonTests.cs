namespace SparkMl.Compare.Tests;

public class BaselineComparisonTests
{
    private static readonly double[] Ones = [1, 1, 1, 1, 1, 1, 1];

    private readonly List<string> _order = [];

    [Fact]
    public void Seven_pairs_alternate_who_goes_first_and_no_peer_runs()
    {
        Run(Ones, Ones).Code.Should().Be(0);

        string.Concat(_order.Select(build => build[0])).Should().Be("oc" + "co" + "oc" + "co" + "oc" + "co" + "oc");
    }

    [Fact]
    public void The_ratio_is_the_median_of_the_pairs_and_not_of_each_side()
    {
        // The machine slows down between the two runs of the fourth pair.
        Outcome outcome = Run([1, 1, 1, 1, 2, 2, 2], [1, 1, 1, 2, 2, 2, 2]);

        outcome.Rows.Should().Equal("| Job (accuracy, within 0.01) | ours | 1.000 | 2.000 | 1.00 | 1.00 to 2.00 | 1.00 | 0.9 |");
    }

    [Theory]
    [InlineData(1.10, "| 1.10 |")]
    [InlineData(1.12, "| **1.12, slower** |")]
    public void A_job_over_a_tenth_slower_is_marked(double seconds, string cell) =>
        Run(Ones, [.. Ones.Select(_ => seconds)]).Rows.Single().Should().Contain(cell);

    [Fact]
    public void Scores_that_disagree_fail_the_run()
    {
        Outcome outcome = Run(Ones, Ones, currentScore: 0.8);

        outcome.Code.Should().Be(1);
        outcome.Error.Should().Contain("ours has 0.8 and the baseline has 0.9");
        outcome.Rows.Single().Should().Contain("0.9, now 0.8 **disagrees**");
    }

    [Fact]
    public void A_slower_command_is_marked_although_the_whole_hides_it()
    {
        static Measurement Calls(Workspace workspace)
        {
            double predict = workspace.Build == "old" ? 1 : 1.5;
            return new Measurement(9 + predict, 0.9) { PeakBytes = 1, Steps = [new("fit", 9), new("predict", predict)] };
        }

        string[] rows = Outcome.Of(table => new BaselineComparison("old", table), [new Scripted("ours", IsPeer: false, Calls)]).Rows;

        rows.Where(row => row.Contains("slower")).Should().ContainSingle().Which.Should().Contain("`predict` alone").And.Contain("1.50");
    }

    private Outcome Run(double[] baselineSeconds, double[] currentSeconds, double currentScore = 0.9)
    {
        Scripted baseline = Scripted.Ours(0.9, baselineSeconds);
        Scripted current = Scripted.Ours(currentScore, currentSeconds);
        var ours = new Scripted("ours", IsPeer: false, workspace =>
        {
            _order.Add(workspace.Build);
            return (workspace.Build == "old" ? baseline : current).Measure(workspace);
        });
        return Outcome.Of(table => new BaselineComparison("old", table), [ours, Scripted.Peer("never timed", 0.9)]);
    }
}
