namespace SparkMl.Tests;

public class OverTimeTests
{
    private static readonly EvaluationOptions ByTime = new() { TimeCol = "t" };

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Both_errors_are_those_of_a_plain_loop_in_any_number_of_passes(bool areClasses)
    {
        var random = new Random(3);
        double[] Draw(int below) => Make.Values(300, _ => random.Next(below));
        (double[] times, double[] series, double[] labels, double[] weights) = (Draw(90), Draw(3), Draw(3), Draw(3));
        Frame rows = Frame.FromColumns(("t", times), ("s", series), ("label", labels), ("w", weights)).Repartition(3);
        IStage learner = areClasses ? new DecisionTreeClassifier() : new LinearRegression();
        Frame scored = new Pipeline(new VectorAssembler(), learner).Fit(rows.Select("t", "label")).Transform(rows);
        double[] answers = scored.ToNumbers("prediction");
        int[] counted = [.. Enumerable.Range(0, 300).Where(row => weights[row] > 0)];
        int[] Earlier(int row) => Array.FindAll(counted, other => series[other] == series[row] && times[other] < times[row]);
        double Naive(int row)
        {
            int[] last = [.. Earlier(row).GroupBy(other => times[other]).MaxBy(step => step.Key)!];
            return areClasses
                ? last.GroupBy(one => labels[one]).OrderBy(same => same.Key).MaxBy(same => same.Sum(one => weights[one]))!.Key
                : last.Sum(one => weights[one] * labels[one]) / last.Sum(one => weights[one]);
        }

        int[] compared = Array.FindAll(counted, row => Earlier(row).Length > 0);
        double Mean(Func<int, double> loss) => compared.Sum(row => weights[row] * loss(row)) / compared.Sum(row => weights[row]);
        double Error(Func<int, double> answer) =>
            areClasses ? Mean(row => answer(row) == labels[row] ? 0 : 1) : Math.Sqrt(Mean(row => Math.Pow(answer(row) - labels[row], 2)));
        EvaluationOptions options = ByTime with { SeriesCol = "s", WeightCol = "w" };
        var workers = new Job { Engine = new InProcessEngine(Registry.BuiltIn) };

        ErrorsOverTime[] found = [scored.EvaluateOverTime(options, workers), NaiveForecast.Compare([scored], options, new Job(), 20)];

        found.Should().AllSatisfy(errors =>
        {
            errors.Rows.Should().Be(compared.Length).And.Be(errors.Periods.Sum(period => period.Rows));
            errors.Error.Should().BeApproximately(Error(row => answers[row]), 1e-12);
            errors.NaiveError.Should().BeApproximately(Error(Naive), 1e-12);
            errors.Periods.Count.Should().BeInRange(50, 60);
        });
    }

    [Theory]
    [InlineData(1, "2024-01-01 00:00:01", ">00:01:00<")]
    [InlineData(1800, "2024-01-01 00:30:00", ">01-02 00:00<")]
    [InlineData(86_400, "2024-01-02 00:00:00", ">2024-03<")]
    [InlineData(20 * 86_400, "2024-01-21 00:00:00", ">2026<")]
    public void A_report_has_round_times_on_its_axis(int seconds, string from, string tick)
    {
        DateTime[] times = [.. Enumerable.Range(0, 100).Select(row => new DateTime(2024, 1, 1).AddSeconds((double)row * seconds))];

        HtmlReport report = Report(times);

        report.OverTime!.Periods[0].From.Replace('T', ' ').Should().Be(from);
        report.ToHtml().Should().ContainAll("<h2>Errors over time", "Naive forecast", tick).And.NotContain("NaN");
    }

    [Fact]
    public void Rows_of_one_time_have_no_naive_forecast() =>
        Report(new[] { 5, 5, 5 }).ToHtml().Should().Contain("There is no naive forecast").And.NotContain("NaN");

    private static HtmlReport Report(Array times)
    {
        Frame rows = Frame.FromColumns(
            ("t", times), ("x", Make.Values(times.Length, row => row)), ("label", Make.Values(times.Length, row => row % 7)));
        return HtmlReport.Evaluate(new Pipeline(new VectorAssembler(), new LinearRegression()).Fit(rows.Drop("t")), rows, ByTime);
    }
}
