namespace SparkMl.Tests;

/// <summary>The kernels of leaf-wise boosting do what plain loops do.</summary>
public class PackedRowTests
{
    [Fact]
    public void Packing_keeps_each_number_within_a_step_and_small_ones_in_their_sum()
    {
        const int Count = 20 * 1024;
        double[] gradients = Make.Values(Count, row => row % 100 == 0 ? RowPacking.MostSteps * Math.Cos(row) : -0.01);
        double[] curvatures = Make.Values(Count, row => row % 100 == 0 ? RowPacking.MostSteps : 0.02);
        var packing = new RowPacking(1, 1, leastSteps: 0, seed: 5);
        var steps = new int[Count];
        var marks = new ulong[Count / 64];
        var entries = new RowEntry[Count + RowMarks.SpareEntries];

        for (int row = 0; row < Count; row += 1024)
        {
            packing.Pack(70 + row, gradients.AsSpan(row, 1024), curvatures.AsSpan(row), steps.AsSpan(row), marks.AsSpan(row / 64, 16));
        }

        entries = entries[..RowMarks.List(marks, firstRow: 0, steps, entries)];

        entries.Should().BeInAscendingOrder(entry => entry.Row).And.HaveCountLessThan(Count / 25).And.OnlyContain(entry =>
            Math.Abs(entry.Gradient - gradients[entry.Row]) < 1.01 && Math.Abs(entry.Curvature - curvatures[entry.Row]) < 1.01);
        packing.Gradients.Should().Be(entries.Sum(entry => entry.Gradient)).And.BeCloseTo((long)gradients.Sum(), 30);
        packing.Curvatures.Should().Be(entries.Sum(entry => entry.Curvature)).And.BeCloseTo((long)curvatures.Sum(), 30);
        packing.Squares.Should().BeApproximately(entries.Sum(entry => (double)entry.Gradient * entry.Gradient), 512.0 * entries.Length);
        packing.FaintRows.Should().Be(gradients.Count(gradient => Math.Abs(gradient) < 2));

        var later = new int[640];
        packing.Pack(position: 77, gradients.AsSpan(7, 640), curvatures.AsSpan(7, 640), later, new ulong[10]);
        later.Should().Equal(steps[7..647]);
    }

    [Fact]
    public void Small_rows_are_thinned_out_and_keep_their_sums()
    {
        double[] gradients = Make.Values(1024, row => row < 24 ? 500 : -4);
        double[] curvatures = Make.Values(1024, row => row < 24 ? 90 : 10);
        var packing = new RowPacking(1, 1, leastSteps: 100, seed: 5);
        var marks = new ulong[16];

        packing.Pack(0, gradients, curvatures, new int[1024], marks);

        marks.Sum(word => (int)ulong.PopCount(word)).Should().BeCloseTo(24 + 100, 3);
        packing.Gradients.Should().BeCloseTo((long)gradients.Sum(), 3 * 40);
        packing.Curvatures.Should().BeCloseTo((long)curvatures.Sum(), 3 * 100);
    }

    [Theory]
    [InlineData(1.0, false)]
    [InlineData(0.7, true)]
    [InlineData(0.05, false)]
    public void Marked_rows_are_divided_and_listed_in_order(double share, bool byCategory)
    {
        const int Count = 1000;
        const int First = 128;
        var random = new Random(1);
        byte[] table = random.GetItems<byte>([0, 3, 77, 128, 200, 255], 2 * Count);
        int[] steps = [.. Enumerable.Range(0, 1024).Select(_ => random.Next())];
        int[] rows = [.. Enumerable.Range(First, Count - First).Where(_ => random.NextDouble() < share)];
        var marks = new ulong[14];
        var lefts = new ulong[14];
        Array.ForEach(rows, row => marks[(row - First) / 64] |= 1UL << row);
        BinSet set = byCategory ? default : BinSet.Below(100);
        set.Add(200);
        IEnumerable<(int, int)> Listed(ulong[] side)
        {
            var entries = new RowEntry[Count + RowMarks.SpareEntries];
            return entries[..RowMarks.List(side, First, steps.AsSpan(First), entries)]
                .Select(one => (one.Row, (one.Count << 16) | one.Lane));
        }

        var bins = new DenseBins(NumericColumn.Of(table, 2), alsoByFeature: true, Cpu.Serial);

        int count = RowMarks.Divide(new BinSplit(bins, 1, set), First, marks, lefts);

        ILookup<bool, (int, int)> expected = rows.ToLookup(row => set.Contains(table[(2 * row) + 1]), row => (row, steps[row]));
        Listed(lefts).Should().Equal(expected[true]).And.HaveCount(count);
        Listed(marks).Should().Equal(expected[false]);
    }

    [Theory]
    [InlineData(nameof(DenseBins), 31, 3, 70_001)]
    [InlineData(nameof(DenseBins), 9, 256, 20)]
    [InlineData(nameof(ListedBins), 300, 256, 200)]
    public void Packed_entries_add_their_steps_to_their_bins(string kind, int width, int bins, int count)
    {
        var random = new Random(1);
        byte[] table = new byte[500 * width];
        for (int i = 0; i < table.Length; i++)
        {
            table[i] = (byte)(i % width == 0 ? 1 : random.Next(bins));
        }

        RowEntry[] entries = [.. Enumerable.Range(0, count).Select(i => new RowEntry(
            i % 500, (ushort)(i < 40_000 && i % 50 > 0 ? -short.MaxValue : random.Next(short.MaxValue)), (ushort)short.MaxValue))];
        var layout = new HistogramLayout([.. Enumerable.Range(0, width)], [.. Enumerable.Repeat(bins, width)], new BinShape(0, false));
        var expected = new double[layout.Length];
        foreach (RowEntry entry in entries)
        {
            for (int feature = 0; feature < width; feature++)
            {
                int at = layout.StartOf(feature) + (2 * table[(entry.Row * width) + feature]);
                expected[at] += entry.Gradient;
                expected[at + 1] += entry.Curvature;
            }
        }

        BinStorage storage = kind == nameof(DenseBins)
            ? new DenseBins(NumericColumn.Of(table, width), alsoByFeature: false, Cpu.Serial)
            : ListedBins.TryCreate(NumericColumn.Of(table, width), layout, new byte[width], long.MaxValue, Cpu.Serial)!;
        using Rented<double> histogram = layout.Rent();

        storage.Add(new NodeRows(entries), layout, histogram.Span);

        if (storage is ListedBins)
        {
            layout.Complete(histogram.Span, new byte[width], expected.AsSpan(2, 2));
        }

        histogram.Span[..layout.Length].SequenceEqual(expected).Should().BeTrue();
    }

    [Fact]
    public void Features_share_a_byte_while_they_have_at_most_256_combinations()
    {
        // Two one-hot categories of 20 values each, which are independent, and a third feature that follows from the first.
        double[][] rows = Make.Rows(2000, 41, (row, i) => i == 20 ? row % 20 / 5 : i == row % 20 || i == 21 + (row / 20 % 20) ? 1 : 0);
        var sparse = new SparseBins(Make.Column(rows), new byte[41]);

        BundledBins[] both = [BundledBins.Of(Make.Column(rows), Cpu.Serial), BundledBins.TryCreate(sparse, Cpu.Serial)!];

        foreach (BundledBins bundled in both)
        {
            bundled.Width.Should().Be(2);
            for (int feature = 0; feature < 41; feature++)
            {
                var bins = new byte[rows.Length];
                bundled.Gather([.. rows.Select((_, row) => new RowEntry(row, 0, 1))], feature, bins);
                bins.SequenceEqual(rows.Select(row => (byte)row[feature])).Should().BeTrue();
            }
        }
    }

    [Fact]
    public void A_walk_ends_where_each_row_alone_would()
    {
        var random = new Random(1);
        byte[] table = new byte[2 * 1000];
        random.NextBytes(table);
        Func<int, bool>[] tests = [bin => bin < 130 || bin == 255, bin => bin % 3 == 0, bin => bin < 1 || bin == 200];
        var bins = BundledBins.Of(NumericColumn.Of(table, 2), Cpu.Serial);
        var walk = new BinnedTree();
        for (int node = 0; node < tests.Length; node++)
        {
            BinSet left = default;
            foreach (int bin in Enumerable.Range(0, 256).Where(tests[node]))
            {
                left.Add(bin);
            }

            walk.AddSplit((byte)node, new BinSplit(bins, Math.Min(node, 1), left), (byte)((2 * node) + 1));
            walk.SetLeaf((byte)(4 + node), 4 + node);
        }

        double[] scores = Make.Values(995, _ => 0.5);
        var leaves = new byte[scores.Length];
        var counts = new long[7];

        walk.Add(firstRow: 5, scores, leaves, counts);

        int[] expected = [.. table.Chunk(2).Skip(5).Select(row => tests[0](row[0]) ? tests[1](row[1]) ? 3 : 4 : tests[2](row[1]) ? 5 : 6)];
        leaves.Select(leaf => (int)leaf).Should().Equal(expected);
        scores.Should().Equal(expected.Select(leaf => leaf == 3 ? 0.5 : leaf + 0.5));
        counts.Should().Equal(Enumerable.Range(0, 7).Select(node => (long)expected.Count(leaf => leaf == node)));
    }

    [Theory]
    [InlineData(3, 5001)]
    [InlineData(1000, 2048)]
    [InlineData(80, 3)]
    public void Many_terms_at_once_sum_as_they_do_one_by_one(int exponents, int count)
    {
        var random = new Random(1);
        double[] terms = Make.Values(count, _ => Math.ScaleB(random.NextDouble(), random.Next(-exponents, exponents)));
        (ExactSum together, ExactSum apart) = (new(), new());
        Array.ForEach(terms, apart.Add);

        together.AddAll(terms);

        together.ToDouble().Should().Be(apart.ToDouble());
    }
}
