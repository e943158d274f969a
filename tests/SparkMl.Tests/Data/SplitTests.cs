namespace SparkMl.Tests;

public class SplitTests
{
    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(10)]
    [InlineData(1001)]
    public void A_split_deals_every_row_once_in_order_and_in_exact_shares(int rows)
    {
        double[][] parts = [.. Make.Numbered(rows).RandomSplit([7, 0, 2, 1], seed: 5).Select(part => part.ToNumbers("n"))];

        parts.SelectMany(part => part).Order().Should().Equal(Make.Values(rows, row => row));
        parts.Should().AllSatisfy(part => part.Should().BeInAscendingOrder());
        parts.Select(part => (double)part.Length)
            .Should().Equal([0.7, 0, 0.2, 0.1], (count, share) => Math.Abs(count - (share * rows)) < 1);
    }

    [Fact]
    public void A_draw_depends_on_the_seed_but_not_on_partitions_or_threads()
    {
        Frame frame = Make.Numbered(500);
        double[] drawn = frame.Sample(0.3, seed: 1).ToNumbers("n");

        frame.Repartition(7).Sample(0.3, seed: 1).ToNumbers("n", Make.On(7)).Should().Equal(drawn);
        frame.Sample(0.3, seed: 2).ToNumbers("n").Should().NotEqual(drawn);
        frame.Sample(0.3, seed: 1).Sample(0.5, seed: 1).Count().Should().Be(75);
    }

    [Theory]
    [InlineData(5)]
    [InlineData(70)]
    public void Every_row_is_equally_likely_to_be_drawn(int rows)
    {
        Frame frame = Make.Numbered(rows);
        IEnumerable<double> drawn = Enumerable.Range(0, 2000).SelectMany(seed => frame.Sample(0.4, seed).ToNumbers("n"));

        // 800 is expected, with a standard deviation of 22.
        drawn.CountBy(row => row).Should().HaveCount(rows).And.OnlyContain(count => Math.Abs(count.Value - 800) < 100);
    }

    [Fact]
    public void A_stratified_split_keeps_each_class_in_proportion_on_any_engine()
    {
        string?[] labels = [.. Enumerable.Range(0, 1000).Select(row => row >= 990 ? "rare" : row % 11 == 0 ? null : "common")];
        Frame frame = Frame.FromColumns(("n", Make.Values(1000, row => row)), ("label", labels));

        Frame[] parts = frame.StratifiedSplit([0.8, 0.2], seed: 3);
        var workers = new Job { Engine = new InProcessEngine(Registry.Core) };
        Frame[] remote = frame.Repartition(6).StratifiedSplit([0.8, 0.2], seed: 3, job: workers);

        parts[1].ToTexts("label").CountBy(label => label ?? "").ToDictionary()
            .Should().BeEquivalentTo(new Dictionary<string, int> { [""] = 18, ["common"] = 180, ["rare"] = 2 });
        parts.SelectMany(part => part.ToNumbers("n")).Should().OnlyHaveUniqueItems().And.HaveCount(1000);
        remote[1].ToNumbers("n").Should().Equal(parts[1].ToNumbers("n"));
    }

    [Fact]
    public void Stratified_parts_are_disjoint_and_complete_even_with_tiny_groups()
    {
        for (int seed = 0; seed < 60; seed++)
        {
            var random = new Random(seed);
            double[] weights = [8, .. Make.Values(1 + (seed % 4), _ => random.Next(4))];
            Frame frame =
                Frame.FromColumns(("n", Make.Values(300, row => row)), ("label", Make.Values(300, row => row / (1 + (seed % 5)))));

            double[][] parts = [.. frame.StratifiedSplit(weights, seed: seed).Select(part => part.ToNumbers("n"))];

            parts.SelectMany(part => part).Order().Should().Equal(Make.Values(300, row => row));
            parts.Select(part => (double)part.Length)
                .Should().Equal(weights.Select(weight => 300 * weight / weights.Sum()), Tables.Within(1));
        }
    }

    [Theory]
    [InlineData(0, 1)]
    [InlineData(1, 1)]
    [InlineData(5000, 1)]
    [InlineData(5000, 0.3)]
    public void A_bootstrap_has_its_exact_size_in_order_whatever_the_partitions(int rows, double fraction)
    {
        double[] drawn = Make.Numbered(rows).Bootstrap(fraction, seed: 4).ToNumbers("n");

        drawn.Should().HaveCount((int)(rows * fraction)).And.BeInAscendingOrder();
        Make.Numbered(rows).Repartition(7).Bootstrap(fraction, seed: 4).ToNumbers("n", Make.On(3)).Should().Equal(drawn);
    }

    [Fact]
    public void A_bootstrap_repeats_rows_as_independent_draws_do()
    {
        Dictionary<int, int> rowsByRepeats =
            Make.Numbered(50_000).Bootstrap(seed: 1).ToNumbers("n").CountBy(row => row).CountBy(row => row.Value).ToDictionary();
        IEnumerable<double> drawn = Enumerable.Range(0, 400).SelectMany(seed => Make.Numbered(1030).Bootstrap(1, seed).ToNumbers("n"));

        // The repeats of a row follow a Poisson distribution of mean 1. The short last block gets its share and no more.
        new double[] { rowsByRepeats[1], rowsByRepeats[2], rowsByRepeats[3] }
            .Should().Equal([50_000 / Math.E, 25_000 / Math.E, 50_000 / 6.0 / Math.E], Tables.Within(400));
        drawn.CountBy(row => row).Should().HaveCount(1030).And.OnlyContain(count => Math.Abs(count.Value - 400) < 100);
    }

    [Fact]
    public void Folds_hold_out_every_row_once_and_train_on_all_the_others()
    {
        Frame frame = Frame.FromColumns(("n", Make.Values(103, row => row)), ("label", Make.Values(103, row => row < 10 ? 1 : 0)));
        Fold[] stratified = frame.Repartition(4).StratifiedKFold(5, seed: 2);

        foreach (Fold[] folds in new[] { frame.KFold(5, seed: 2), stratified })
        {
            folds.SelectMany(fold => fold.Validation.ToNumbers("n")).Order().Should().Equal(frame.ToNumbers("n"));
            folds.Select(fold => fold.Validation.Count()).Should().OnlyContain(count => count == 20 || count == 21);
            folds.Should().AllSatisfy(
                fold => fold.Training.ToNumbers("n").Should().Equal(frame.ToNumbers("n").Except(fold.Validation.ToNumbers("n"))));
        }

        stratified.Select(fold => fold.Validation.ToNumbers("label").Sum()).Should().Equal(2, 2, 2, 2, 2);
        frame.StratifiedKFold(5, seed: 2)[3].Validation.ToNumbers("n").Should().Equal(stratified[3].Validation.ToNumbers("n"));
    }

    [Fact]
    public void Impossible_shares_are_refused()
    {
        Make.Numbered(3).Invoking(frame => frame.Sample(1.5)).Should().Throw<ArgumentOutOfRangeException>();
        Make.Numbered(3).Invoking(frame => frame.Bootstrap(-1)).Should().Throw<ArgumentOutOfRangeException>();
        Make.Numbered(3).Invoking(frame => frame.KFold(1)).Should().Throw<ArgumentOutOfRangeException>();
        Make.Numbered(3).Invoking(frame => frame.RandomSplit([1, -1, 1])).Should().Throw<ArgumentException>();
        Make.Numbered(3).Invoking(frame => frame.RandomSplit([double.NaN])).Should().Throw<ArgumentException>();
    }
}
