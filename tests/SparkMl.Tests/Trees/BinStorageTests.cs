namespace SparkMl.Tests;

/// <summary>Every storage of bins does what a plain loop over the rows does.</summary>
public class BinStorageTests
{
    private const string AlsoByFeature = nameof(AlsoByFeature);
    private const string BundledSparse = nameof(BundledSparse);
    private const int RowCount = 200;
    private const int Usual = 2;

    [Theory]
    [InlineData(nameof(ListedBins), 0, false, 100)]
    [InlineData(nameof(ListedBins), 3, true, 100)]
    [InlineData(nameof(DenseBins), 0, true, 100)]
    [InlineData(nameof(DenseBins), 3, false, 100)]
    [InlineData(AlsoByFeature, 0, false, 200)]
    [InlineData(AlsoByFeature, 2, true, 200)]
    [InlineData(AlsoByFeature, 3, false, 5)]
    [InlineData(nameof(BundledBins), 0, false, 200)]
    [InlineData(nameof(BundledBins), 3, true, 40)]
    [InlineData(BundledSparse, 0, true, 199)]
    [InlineData(BundledSparse, 3, false, 9)]
    [InlineData(nameof(SparseBins), 0, true, 199)]
    [InlineData(nameof(SparseBins), 3, false, 199)]
    [InlineData(nameof(SparseBins), 0, false, 3)]
    [InlineData(nameof(SparseBins), 3, true, 40)]
    public void Each_storage_adds_divides_and_gathers_as_a_plain_loop_does(string kind, int classes, bool hasCount, int count)
    {
        var sample = new Sample(width: 70, bins: 5, classes, count);
        HistogramLayout layout = sample.Layout([.. Enumerable.Range(0, 70)], hasCount);
        var sparse = new SparseBins(
            Make.Column(Make.Rows(RowCount, 70, (row, i) => SparseBins.Encode((int)sample.Rows[row][i], Usual))), sample.Commonest);
        BinStorage storage = kind switch
        {
            nameof(ListedBins) => ListedBins.TryCreate(Make.Column(sample.Rows), layout, sample.Commonest, long.MaxValue, Cpu.Default)!,
            nameof(SparseBins) => sparse,
            nameof(BundledBins) => BundledBins.Of(Make.Column(sample.Rows), Cpu.Default),
            BundledSparse => BundledBins.TryCreate(sparse, Cpu.Default)!,
            _ => new DenseBins(Make.Column(sample.Rows), kind == AlsoByFeature, Cpu.Default),
        };

        sample.AssertSums(storage, layout, onlyCounts: false);
        sample.AssertSums(storage, layout, onlyCounts: classes > 0);
        sample.AssertDivides(storage, feature: 66, bin => bin is 0 or 3);
        ListedBins.TryCreate(Make.Column(sample.Rows), layout, sample.Commonest, maxListBytes: 100, Cpu.Default).Should().BeNull();
    }

    [Theory]
    [InlineData(0, 5, 300)]
    [InlineData(0, 256, 9)]
    [InlineData(0, 256, 100)]
    [InlineData(2, 256, 100)]
    [InlineData(4, 33, 9)]
    [InlineData(2, 33, 300)]
    [InlineData(5, 9, 60)]
    public void Dense_bins_add_any_number_of_features(int classes, int bins, int count)
    {
        var sample = new Sample(width: 200, bins, classes, count);
        var storage = new DenseBins(Make.Column(sample.Rows), alsoByFeature: false, Cpu.Default);

        foreach (int features in (int[])[0, 1, 2, 3, 4, 5, 6, 7, 8, 15, 28, 29, 60])
        {
            HistogramLayout layout = sample.Layout([.. Enumerable.Range(0, features).Select(i => 3 * i)], hasCount: false);
            sample.AssertSums(storage, layout, onlyCounts: false);
            sample.AssertSums(storage, layout, onlyCounts: classes > 0);
        }
    }

    [Fact]
    public void Very_many_classes_take_fewer_features_at_once()
    {
        var sample = new Sample(width: 9, bins: 256, classes: 150, count: 7000);
        var storage = new DenseBins(Make.Column(sample.Rows), alsoByFeature: false, Cpu.Default);

        sample.AssertSums(storage, sample.Layout([0, 2, 5, 8], hasCount: false), onlyCounts: false);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Rows_are_divided_within_their_share_of_the_spare_memory(bool haveAmounts)
    {
        const int Count = 1001;
        var storage = new DenseBins(NumericColumn.Of(new byte[] { 0, 1 }), alsoByFeature: false, Cpu.Serial);
        RowEntry[] entries = [.. Enumerable.Range(0, Count).Select(i => new RowEntry(i % 2, 0, (ushort)i))];
        RowEntry[] expected = [.. entries.OrderBy(entry => entry.Row)];
        int share = BinStorage.SpareFor(Count, haveAmounts);
        var spare = new long[share + 8];

        storage.Partition(new NodeRows(entries, new RowAmounts[haveAmounts ? Count : 0]), 0, BinSet.Below(1), spare.AsSpan(0, share));

        entries.Should().Equal(expected);
        spare[..share].Should().Contain(word => word != 0);
        spare[share..].Should().OnlyContain(word => word == 0);
    }

    [Fact]
    public void Counts_beyond_an_int_are_exact()
    {
        var storage = new DenseBins(NumericColumn.Of(new byte[] { 1 }), alsoByFeature: false, Cpu.Default);
        var layout = new HistogramLayout([0], [2], new BinShape(Classes: 2, HasCount: false));
        RowEntry[] entries = [.. Enumerable.Repeat(new RowEntry(0, 1, ushort.MaxValue), 100_000)];
        using Rented<double> histogram = layout.Rent();

        storage.Add(new NodeRows(entries), layout, histogram.Span);

        histogram.Span[..layout.Length].ToArray().Should().Equal(0, 0, 0, 100_000.0 * ushort.MaxValue);
    }

    [Fact]
    public void Both_sides_keep_their_order_at_every_length_and_balance()
    {
        foreach (int count in Enumerable.Range(0, 70).Concat([127, 128, 129, 1000]))
        {
            foreach (int tenths in (int[])[0, 1, 5, 9, 10])
            {
                var sample = new Sample(width: 2, bins: 256, classes: 0, count);
                var storage = new DenseBins(Make.Column(sample.Rows), alsoByFeature: true, Cpu.Default);
                sample.AssertDivides(storage, feature: 1, bin => bin * 7 % 10 < tenths);
            }
        }
    }

    [Theory]
    [InlineData(-1, 0, 0)]
    [InlineData(3, 0, 0)]
    [InlineData(0, 2, 0)]
    [InlineData(0, 0, 1)]
    public void A_row_class_or_feature_out_of_range_is_refused(int row, ushort lane, int feature)
    {
        var storage = new DenseBins(NumericColumn.Of(new byte[3]), alsoByFeature: false, Cpu.Default);
        var layout = new HistogramLayout([feature], [2, 2], new BinShape(Classes: 2, HasCount: false));
        for (int place = 0; place < 6; place++)
        {
            var entries = new RowEntry[6];
            entries[place] = new RowEntry(row, lane, 1);
            using Rented<double> histogram = layout.Rent();

            Action add = () => storage.Add(new NodeRows(entries), layout, histogram.Span);

            add.Should().Throw<ArgumentException>().WithMessage("*out of range*");
        }
    }

    private sealed class Sample
    {
        private readonly int _bins;
        private readonly int _classes;
        private readonly RowEntry[] _entries;
        private readonly RowAmounts[] _amounts;

        public Sample(int width, int bins, int classes, int count)
        {
            var random = new Random(count);
            _bins = bins;
            _classes = classes;
            Rows = Make.Rows(RowCount, width, (_, _) => random.Next(3) > 0 ? random.Next(bins) : Usual);
            Commonest = [.. Enumerable.Repeat((byte)Usual, width)];
            _entries = [.. Enumerable.Range(0, count).Select(i =>
                new RowEntry(7 * i % RowCount, (ushort)(i % Math.Max(1, classes)), (ushort)random.Next(1, 5)))];
            _amounts = [.. _entries.Select(_ => new RowAmounts(random.Next(-9, 9), random.Next(1, 9)))];
        }

        public double[][] Rows { get; }

        public byte[] Commonest { get; }

        public HistogramLayout Layout(int[] features, bool hasCount) =>
            new(features, [.. Enumerable.Repeat(_bins, Commonest.Length)], new BinShape(_classes, hasCount));

        public void AssertSums(BinStorage storage, HistogramLayout layout, bool onlyCounts)
        {
            int lanes = layout.Shape.Lanes;
            var expected = new double[layout.Length];
            var totals = new double[lanes];
            for (int i = 0; i < _entries.Length; i++)
            {
                for (int lane = 0; lane < lanes; lane++)
                {
                    double term = layout.Shape.HasCount && lane == lanes - 1 ? _entries[i].Count : Term(i, lane, onlyCounts);
                    totals[lane] += term;
                    for (int j = 0; j < layout.Features.Length; j++)
                    {
                        expected[(((j * _bins) + (int)Rows[_entries[i].Row][layout.Features[j]]) * lanes) + lane] += term;
                    }
                }
            }

            using Rented<double> histogram = layout.Rent();
            storage.Add(new NodeRows(_entries, onlyCounts ? [] : _amounts), layout, histogram.Span);
            if (storage is not DenseBins)
            {
                layout.Complete(histogram.Span, Commonest, totals);
            }

            histogram.Span[..layout.Length].ToArray().Should().Equal(expected);
        }

        public void AssertDivides(BinStorage storage, int feature, Func<int, bool> goesLeft)
        {
            BinSet left = default;
            foreach (int bin in Enumerable.Range(0, _bins).Where(goesLeft))
            {
                left.Add(bin);
            }

            bool IsLeft(RowEntry entry) => goesLeft((int)Rows[entry.Row][feature]);
            (RowEntry, RowAmounts)[] expected = [.. _entries.Zip(_amounts).OrderBy(pair => !IsLeft(pair.First))];
            var gathered = new byte[_entries.Length];

            int onLeft = storage.Partition(new NodeRows(_entries, _amounts), feature, left);
            storage.Gather(_entries, feature, gathered);

            onLeft.Should().Be(_entries.Count(IsLeft));
            _entries.Zip(_amounts).Should().Equal(expected);
            gathered.Should().Equal(_entries.Select(entry => (byte)Rows[entry.Row][feature]));
        }

        private double Term(int i, int lane, bool onlyCounts) => _classes == 0 ? (lane == 0 ? _amounts[i].Value : _amounts[i].Weight)
            : lane != _entries[i].Lane ? 0
            : onlyCounts ? _entries[i].Count
            : _amounts[i].Weight;
    }
}
