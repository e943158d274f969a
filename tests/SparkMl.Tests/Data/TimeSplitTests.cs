namespace SparkMl.Tests;

public class TimeSplitTests
{
    [Fact]
    public void Folds_of_distinct_times_are_those_of_scikit_learn()
    {
        // TimeSeriesSplit(4, gap=2) of 23 rows.
        Frame shuffled = Frame.FromColumns(("t", Make.Values(23, row => row * 7 % 23)));

        Fold[] folds = shuffled.TimeKFold(4, "t", gap: 2);

        folds.Select(fold => Span(fold.Training)).Should().Equal("0-4", "0-8", "0-12", "0-16");
        folds.Select(fold => Span(fold.Validation)).Should().Equal("7-10", "11-14", "15-18", "19-22");
        folds[3].Validation.ToNumbers("t").Should().Equal(21, 19, 22, 20);
    }

    [Fact]
    public void Cuts_among_more_times_than_a_tally_holds_are_exact_on_workers_too()
    {
        var random = new Random(1);
        double[] times = Make.Values(40_000, row => row % 2 == 0 ? random.Normal() * 1e9 : 5 + (random.NextDouble() * 1e-6));
        double[] sorted = [.. times.Order()];
        Frame frame = Frame.FromColumns(("t", times));
        var workers = new Job { Engine = new InProcessEngine(Registry.Core) };

        Frame[] parts = frame.Repartition(3).TimeSplit([5, 0, 4, 1], "t", job: workers);

        parts[0].ToNumbers("t", workers).Should().Equal(times.Where(time => time < sorted[20_000]));
        parts[3].ToNumbers("t").Should().Equal(times.Where(time => time >= sorted[36_000]));
        parts.Select(part => part.Count()).Should().Equal(20_000, 0, 16_000, 4000);
    }

    [Theory]
    [InlineData(new[] { 1, 1, 1, 2, 2, 2, 2, 2, 3, 3 }, "1-2", "3-3")]
    [InlineData(new[] { 1, 2, 2, 2, 2, 2, 2, 2, 2, 2 }, "1-1", "2-2")]
    [InlineData(new[] { 1, 2, 3, 4, 5, 6, 7, 7, 7, 7 }, "1-6", "7-7")]
    public void Rows_of_one_time_stay_together_and_no_side_is_empty(int[] times, string training, string test) =>
        Frame.FromColumns(("t", times)).TimeSplit([0.7, 0.3], "t").Select(Span).Should().Equal(training, test);

    [Fact]
    public void Times_are_ordered_by_their_values_in_any_type()
    {
        Frame csv = Frame.Read(new MemoryStream("t,n\n31.01.2024,1\n01.02.2024,2\n15.12.2023,0\n"u8.ToArray()));
        Array[] columns =
        [
            new[] { "2024-01-31", "2024-01-31T08:00:00", "2023-12-15" },
            new[] { long.MaxValue - 1, long.MaxValue, long.MinValue },
            new[] { new DateTime(1969, 1, 1), new DateTime(1970, 1, 2), new DateTime(1901, 1, 1) },
            new[] { -1.5, -0.5, -20 },
        ];

        foreach (Frame frame in columns.Select(times => Frame.FromColumns(("t", times), ("n", new[] { 1.0, 2, 0 }))).Append(csv))
        {
            frame.TimeSplit([1, 1, 1], "t").Select(part => part.ToNumbers("n").Single()).Should().Equal(0, 1, 2);
        }
    }

    [Fact]
    public void A_gap_between_timestamps_counts_days()
    {
        DateTime[] hours = [.. Enumerable.Range(0, 100).Select(hour => DateTime.UnixEpoch.AddHours(hour))];

        Frame.FromColumns(("t", hours)).TimeSplit([0.8, 0.2], "t", gap: 0.5).Select(part => part.Count()).Should().Equal(68, 20);
    }

    [Fact]
    public void Times_that_cannot_be_cut_are_refused_with_the_reason()
    {
        static Action Folding(Array times, double gap = 0) => () => Frame.FromColumns(("t", times)).TimeKFold(2, "t", gap);

        Folding(new[] { 1, double.NaN, 3 }).Should().Throw<BadDataException>().WithMessage("Row 2: the time in column 't' is missing*");
        Folding(new[] { 1, 1, 2, 2 }).Should().Throw<BadDataException>().WithMessage("2 folds need 3 distinct times*'t' has 2.");
        Folding(new[] { 1, 2, 3 }, gap: 1).Should().Throw<BadDataException>().WithMessage("A gap of 1 leaves no rows between 1 and 2*");
        Folding(new[] { "May", "June" }).Should().Throw<BadDataException>().WithMessage("Row 1: column 't' must hold timestamps*");
        Folding(new[] { true, false }).Should().Throw<SchemaException>().WithMessage("Column 't' holds booleans, not dates*");
    }

    private static string Span(Frame part) => $"{part.ToNumbers("t").Min()}-{part.ToNumbers("t").Max()}";
}
