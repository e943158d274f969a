using static SparkMl.Tests.Tables;
using static SparkMl.Tests.TreeFit;

namespace SparkMl.Tests;

public class BinningTests
{
    private const int ManyRows = 300_000;

    [Theory]
    [InlineData(1, 1)]
    [InlineData(1, -0.25)]
    [InlineData(1, double.NaN)]
    [InlineData(7, 2.5)]
    [InlineData(7, 200)]
    public void A_value_in_15_rows_of_300000_can_be_split_on(int commonValues, double rare)
    {
        double[] values = Make.Values(ManyRows, row => row % 20_000 == 77 ? rare : row % commonValues);
        double[] labels = Make.Values(ManyRows, row => row % 20_000 == 77 ? 1 : 0);
        Frame data = Frame.FromArrays(Array.ConvertAll(values, value => new[] { value }), labels).Repartition(4).Cache();
        foreach (string spec in new[] { "tree:seed=1", "forest-regressor:numTrees=2,seed=2", "gbt:maxIter=5,stepSize=1,seed=3" })
        {
            Answers(spec, data, Frame.From(data.Head(100))).Should().Equal(labels[..100], Within(0.3));
        }
    }

    [Theory]
    [InlineData(3)]
    [InlineData(100)]
    [InlineData(1000)]
    public void Values_that_the_sample_lacks_are_parted_from_the_common_ones(int rareValues)
    {
        double[] rare = Make.Values(rareValues, i => -1.5 + (4.1 * (i + 0.3) / rareValues));
        var distinct = new DistinctValues(1);
        distinct.Add(NumericColumn.Of((double[])[0, 1, .. rare]));

        FeatureBins bins = FeatureBins.Of(Make.Values(100, row => row % 2), distinct.Of(0), categories: null, maxBins: 32);

        rare.Select(bins.BinOf).Should().NotContain([bins.BinOf(0), bins.BinOf(1)]);
        bins.Missing.Should().BeInRange(5, 32);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Distinct_values_are_those_of_all_parts(bool bytes)
    {
        var random = new Random(2);
        double Draw(int feature) => bytes ? random.Next(1 + (6 * feature)) : random.Next(-4 * feature, 1 + (6 * feature)) / 4.0;
        double[][] rows = Make.Rows(3000, 40, (row, i) => !bytes && row % 50 == i ? double.NaN : Draw(i));
        var distinct = new DistinctValues(40);

        foreach (double[][] chunk in rows.Chunk(700))
        {
            var part = new DistinctValues(40);
            part.Add(Make.Column(chunk));
            distinct.Merge(part);
        }

        for (int i = 0; i < 40; i++)
        {
            double[] expected = [.. rows.Select(row => row[i]).Where(value => !double.IsNaN(value)).Distinct().Order()];
            bool areMany = expected.Count(value => value < 0 || !double.IsInteger(value)) > 256;
            (distinct.Of(i) ?? []).Should().Equal(areMany ? [] : expected);
        }
    }

    [Fact]
    public void A_feature_that_is_full_in_one_part_needs_no_look_in_the_others()
    {
        var hasMany = new Lazy<bool[]>(() => new bool[2]);
        var first = new DistinctValues(2);
        var second = new DistinctValues(2);

        second.Add(Make.Column(Make.Rows(300, 2, (row, i) => i == 0 ? row + 0.5 : 0.25)), hasMany);
        first.Add(Make.Column([[0.5, 0.75]]), hasMany);
        first.Merge(second);

        hasMany.Value.Should().Equal(true, false);
        first.Of(0).Should().BeNull();
        first.Of(1).Should().Equal(0.25, 0.75);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(7)]
    [InlineData(8)]
    [InlineData(31)]
    [InlineData(32)]
    [InlineData(33)]
    [InlineData(254)]
    public void A_values_bin_is_the_number_of_edges_below_it(int count)
    {
        double[] edges = Make.Values(count, i => i == 0 ? double.NegativeInfinity : (i - 5) / 3.0);
        double[] values =
            [.. edges, .. edges.Select(Math.BitIncrement), .. edges.Select(Math.BitDecrement), -0.0, double.NaN, double.PositiveInfinity];
        var bins = new byte[values.Length];

        new EdgeSearch(edges).Find(values, step: 2, bins);
        new EdgeSearch(edges).Find(values.AsSpan(1), step: 2, bins.AsSpan(1));

        bins.Should().Equal(values.Select(value => (byte)(double.IsNaN(value) ? count + 1 : edges.Count(edge => edge < value))));
    }

    [Fact]
    public void A_sample_is_sorted_whatever_bits_its_values_use()
    {
        var random = new Random(3);
        Func<double>[] kinds =
        [
            () => random.Normal() * Math.Pow(10, random.Next(-320, 309)),
            () => (float)random.Normal(),
            () => random.Next(-50, 1000),
            () => random.Next(2) == 0 ? -2 : 2,
        ];

        foreach (double[] values in kinds.SelectMany(kind => new[] { Make.Values(100, _ => kind()), Make.Values(3000, _ => kind()) }))
        {
            double[] expected = [.. values.Order()];
            RadixSort.Sort(values, new double[values.Length]);
            values.Should().Equal(expected);
        }
    }

    [Fact]
    public void The_sample_does_not_depend_on_partitions_or_workers()
    {
        (double[][] rows, double[] labels) = Noisy(25_000);
        Frame data = Table(rows, labels);

        Answers("tree-regressor", data.Repartition(7)).Should().Equal(Answers("tree-regressor", data.Repartition(2)));
        AssertSameOnAnyWorkers("tree-regressor:maxDepth=2", data.Repartition(3));
    }

    [Theory]
    [InlineData("tree-regressor:maxDepth=8")]
    [InlineData("tree:minInstancesPerNode=2")]
    [InlineData("forest:seed=1")]
    [InlineData("gbt:maxIter=3")]
    [InlineData("gbt-regressor:lossType=absolute")]
    public void Rows_of_weight_0_take_no_bins_and_no_classes(string stage)
    {
        double[][] rows = Make.Rows(808, 1, (row, _) => row < 800 ? 100 + row : row - 800);
        double[] labels = Make.Values(808, row => row < 800 ? 99 : row - 800);
        Frame present = Table(rows[800..], labels[800..]);
        object?[] Cells(Frame training) => Make.Cells(StageSpec.Parse($"{stage},weightCol=w").Fit(training, Quiet).Transform(present));

        Cells(Table(rows, labels, Make.Values(808, row => row < 800 ? 0 : 1))).Should().Equal(Cells(present));
    }

    [Fact]
    public void A_category_without_weight_goes_the_way_of_an_unknown_one()
    {
        Frame data = Frame.FromColumns(
            ("kind", new[] { "a", "a", "a", null, "b" }), ("label", new[] { 1, 1, 1, 5, 9 }), ("w", new[] { 1, 1, 1, 1, 0 }));

        data.Through(new Pipeline(
                new TableFeaturizer { ForTrees = true, InputCols = ["kind"] }, new DecisionTreeRegressor { WeightCol = "w" }))
            .ToNumbers("prediction").Should().Equal(1, 1, 1, 5, 5);
    }
}
