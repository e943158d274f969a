using System.Runtime.Intrinsics;

namespace SparkMl.Tests;

/// <summary>The screen only saves time: a search of every feature finds the same splits.</summary>
public class SplitScreenTests
{
    private static readonly int[] EdgeCounts = [4, 0, 30, 4, 254, 1, 4, 9, 4];

    [Theory]
    [InlineData(2, 1, 0)]
    [InlineData(2, 3, 9)]
    [InlineData(3, 1, 0)]
    [InlineData(7, 3, 0)]
    public void Classes_get_the_splits_of_a_search_without_it(int classes, int minInstances, double minRowWeight)
    {
        TreeProblem problem = Problem(new GiniObjective(), classes, minInstances, minRowWeight);

        AssertSameSplits(problem, totals => new GiniImpurity(problem.WeightOf(totals)));
    }

    [Theory]
    [InlineData(1, 0)]
    [InlineData(3, 0)]
    [InlineData(1, 9)]
    [InlineData(3, 9)]
    public void Values_get_the_splits_of_a_search_without_it(int minInstances, double minRowWeight)
    {
        TreeProblem problem = Problem(new VarianceObjective(), classes: 0, minInstances, minRowWeight);

        AssertSameSplits(problem, totals => new SquaredImpurity(totals[0], totals[1]));
        AssertSameSplits(problem, totals => new DampedImpurity(totals[0], totals[1], new Damping(2, 5)));
        AssertSameSplits(problem, totals => new DampedImpurity(totals[0], totals[1], new Damping(2, 1)));
    }

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(6)]
    public void Running_sums_stop_at_each_features_last_bin(int lanes)
    {
        int[] binCounts = [3, 256, 1, 17, 2, 40];
        var layout = new HistogramLayout([0, 1, 2, 3, 4, 5], binCounts, new BinShape(lanes, HasCount: false));
        using Rented<double> histogram = layout.Rent();
        histogram.Span.Fill(double.NaN);
        double[] values = Make.Values(layout.Length, i => i * 7 % 11);
        values.CopyTo(histogram.Span);
        var sums = new Vector256<double>[layout.MostBins * lanes];

        foreach (int first in (int[])[0, 4])
        {
            int[] positions = first == 0 ? [0, 1, 2, 3] : [4, 5];
            int bins = RunningSums.Of(layout, histogram.Span, positions, [.. Enumerable.Range(0, lanes).Reverse()], sums);

            bins.Should().Be(first == 0 ? 255 : 39);
            for (int i = 0; i < (bins + 1) * lanes * RunningSums.Abreast; i++)
            {
                (int at, int place) = Math.DivRem(i, RunningSums.Abreast);
                int feature = Math.Min(first + place, 5);
                double Bin(int bin) => values[layout.StartOf(feature) + (bin * lanes) + (lanes - 1 - (at % lanes))];
                int last = binCounts[feature] - 1;
                double expected = at / lanes == bins ? Bin(last) : Enumerable.Range(0, Math.Min((at / lanes) + 1, last)).Sum(Bin);
                sums[at][place].Should().Be(expected);
            }
        }
    }

    private static TreeProblem Problem(Objective objective, int classes, int minInstances, double minRowWeight)
    {
        FeatureBins[] features = [.. EdgeCounts.Select(edges => new FeatureBins(new double[edges], Categories: edges == 9 ? 10 : 0, 0))];
        ClassList? list = classes > 0 ? new ClassList(Make.Values(classes, i => i)) : null;
        return new TreeProblem(new DenseBinner("x", features), objective, new DepthWiseGrowth(), list)
        {
            MinInstances = minInstances,
            MinRowWeight = minRowWeight,
            IsWeighted = minRowWeight > 0,
        };
    }

    private static void AssertSameSplits<TImpurity>(TreeProblem problem, Func<double[], TImpurity> impurityOf)
        where TImpurity : struct, IImpurity
    {
        int found = 0;
        for (int seed = 0; seed < 300; seed++)
        {
            GrowingNode node = RandomNode(problem, seed);
            TImpurity impurity = impurityOf(node.Totals);

            string[] screened = Search(problem, node, impurity);

            screened.Should().Equal(Search(problem, node, new Unscreened<TImpurity>(impurity)));
            found += screened.Length > 0 ? 1 : 0;
            node.ReleaseHistogram();
        }

        found.Should().BeGreaterThan(150);
    }

    private static string[] Search<TImpurity>(TreeProblem problem, GrowingNode node, TImpurity impurity)
        where TImpurity : struct, IImpurity
    {
        SplitFinder<TImpurity, AnySums>.Search(problem, node, impurity, SearchGoal.Split);
        SplitFinder<TImpurity, AnySums>.Search(problem, node, impurity, SearchGoal.Contenders);
        return [.. node.Contenders!.Append(node.Split).OfType<Split>()
            .Select(split => $"{split.Feature} {split.FoundGain:R} {string.Join(' ', split.LeftTotals)}")];
    }

    // Few rows tie exactly, and huge weights that differ by a few steps tie nearly.
    private static GrowingNode RandomNode(TreeProblem problem, int seed)
    {
        var random = new Random(seed);
        int count = 2 + (seed % 40);
        double heavy = seed % 3 == 0 ? 1e9 : 0;
        int[] binCounts = problem.Bins.BinCounts;
        double[][] rows = Make.Rows(count, binCounts.Length, (_, i) => random.Next(binCounts[i] - (seed % 2)));
        RowEntry[] entries = [.. rows.Select((_, row) => new RowEntry(row, (ushort)random.Next(problem.Shape.Classes), 1))];
        RowAmounts[] amounts = [.. rows.Select(_ => new RowAmounts(random.Next(-3, 4), heavy + random.Next(1, 4)))];
        var totals = new double[problem.Shape.Lanes];
        var node = new GrowingNode(0, 0, GrowingNode.RootKey, totals, NodeScale.Unit);
        Span<double> histogram = node.StartHistogram(problem.LayoutOf([.. Enumerable.Range(0, binCounts.Length)])).Span;
        new DenseBins(Make.Column(rows), alsoByFeature: false, Cpu.Serial)
            .Add(new NodeRows(entries, amounts), node.Layout!, histogram, Make.Values(count, row => 1 + (row % 3)));
        for (int i = 0; i < node.Layout!.StartOf(1); i++)
        {
            totals[i % totals.Length] += histogram[i];
        }

        return node;
    }

    private readonly struct Unscreened<TImpurity>(TImpurity impurity) : IImpurity
        where TImpurity : struct, IImpurity
    {
        public static bool HasVectors => false;

        public double Noise => impurity.Noise;

        public (double Penalty, double Score)? AsPairScores(double leastWeight) => null;

        public static double Weight(ReadOnlySpan<double> sums) => TImpurity.Weight(sums);

        public static Vector256<double> Weights(ReadOnlySpan<Vector256<double>> sums) => TImpurity.Weights(sums);

        public double Gain(ReadOnlySpan<double> left, ReadOnlySpan<double> totals, double leftWeight, double rightWeight) =>
            impurity.Gain(left, totals, leftWeight, rightWeight);

        public Vector256<double> Gains(
            ReadOnlySpan<Vector256<double>> left,
            ReadOnlySpan<double> totals,
            Vector256<double> leftWeight,
            Vector256<double> rightWeight) =>
            throw new NotSupportedException();
    }
}
