using System.Runtime.CompilerServices;

namespace SparkMl.Kernels;

/// <summary>A byte for the bin of each row and feature, laid out by row or by feature.</summary>
internal sealed unsafe class BinTable
{
    private const int RowsPerTile = 64;
    private const int RowsPerStep = 4096;

    private readonly ReadOnlyMemory<byte> _bytes;

    private BinTable(ReadOnlyMemory<byte> bytes, int rowCount, int width, int rowStep, int featureStep)
    {
        _bytes = bytes;
        RowCount = rowCount;
        Width = width;
        RowStep = rowStep;
        FeatureStep = featureStep;
    }

    public ReadOnlySpan<byte> Bytes => _bytes.Span;

    public int RowCount { get; }

    public int Width { get; }

    /// <summary>The distance from one row's bin to the next's.</summary>
    public int RowStep { get; }

    /// <summary>The distance from one feature's bin to the next's.</summary>
    public int FeatureStep { get; }

    /// <summary>The pieces that hold its bytes, if it is in several. It then serves only a <see cref="TableSweep{TUpdate}" />.</summary>
    public BinTable[] Parts { get; private init; } = [];

    /// <summary>The first row of each of those.</summary>
    public int[] PartStarts { get; private init; } = [];

    /// <summary>Takes the pieces of a column by row as they are, or returns null unless all are stored as bytes.</summary>
    public static BinTable? InParts(NumericColumn bins)
    {
        if (bins is not StackedColumn stack || stack.Parts.ToArray().Any(part => part is not DenseColumn<byte>))
        {
            return null;
        }

        BinTable[] parts = [.. stack.Parts.ToArray().Where(part => part.RowCount > 0).Select(part => ByRow(part, Cpu.Serial))];
        var starts = new int[parts.Length];
        for (int i = 1; i < starts.Length; i++)
        {
            starts[i] = starts[i - 1] + parts[i - 1].RowCount;
        }

        return new BinTable(default, bins.RowCount, bins.Width, bins.Width, 1) { Parts = parts, PartStarts = starts };
    }

    /// <summary>Takes a column that is stored as bytes, and copies it unless it is in one piece.</summary>
    public static BinTable ByRow(NumericColumn bins, Cpu cpu)
    {
        int width = bins.Width;
        if (bins is DenseColumn<byte> whole)
        {
            return new BinTable(whole.Values, bins.RowCount, width, width, 1);
        }

        byte[] bytes = GC.AllocateUninitializedArray<byte>(NumericColumn.CheckedSize(bins.RowCount, width));
        cpu.ForRanges(bins.RowCount, 8 * bins.BlockRows, (first, rows) => bins.Read(first, bytes.AsSpan(first * width, rows * width)));
        return new BinTable(bytes, bins.RowCount, width, width, 1);
    }

    public static BinTable ByFeature(NumericColumn bins, Cpu cpu) => OfColumns(Transposed(bins, cpu), bins.RowCount, bins.Width);

    /// <summary>Takes columns that lie one after the other.</summary>
    public static BinTable OfColumns(byte[] columns, int rowCount, int width) =>
        new(columns.AsMemory(0, rowCount * width), rowCount, width, 1, rowCount);

    /// <summary>The bytes of a column, feature after feature.</summary>
    public static byte[] Transposed(NumericColumn bins, Cpu cpu)
    {
        byte[] bytes = GC.AllocateUninitializedArray<byte>(NumericColumn.CheckedSize(bins.RowCount, bins.Width));
        cpu.ForRanges(bins.RowCount, RowsPerStep, (first, count) => Transpose(bins, first, count, bytes));
        return bytes;
    }

    /// <summary>A copy by row of a table by feature.</summary>
    public BinTable ToRows(Cpu cpu)
    {
        byte[] bytes = GC.AllocateUninitializedArray<byte>(RowCount * Width);
        cpu.ForRanges(RowCount, Math.Max(RowsPerTile, 4 * RowsPerStep / Width), (first, count) => Interleave(first, count, bytes));
        return new BinTable(bytes, RowCount, Width, Width, 1);
    }

    /// <summary>Copies each entry's bin of a feature.</summary>
    [MethodImpl(Simd.Inline)]
    public void Gather(ReadOnlySpan<RowEntry> entries, int feature, Span<byte> bins)
    {
        Require((uint)feature < (uint)Width);
        fixed (byte* table = Bytes, found = bins[..entries.Length])
        fixed (RowEntry* first = entries)
        {
            Gather(table + ((nint)feature * FeatureStep), first, found, entries.Length);
        }
    }

    [MethodImpl(Simd.Inline)]
    public static void Require(bool inBounds)
    {
        if (!inBounds)
        {
            Refuse();
        }
    }

    private static void Refuse() => throw new ArgumentException("A row, feature or bin is out of range.");

    [MethodImpl(Simd.Hot)]
    private void Gather(byte* bins, RowEntry* entry, byte* found, int count)
    {
        nuint step = (uint)RowStep;
        uint rowCount = (uint)RowCount;
        RowEntry* end = entry + count;
        for (RowEntry* foursEnd = entry + (count & ~3); entry < foursEnd; entry += 4, found += 4)
        {
            found[0] = BinOf(entry[0].Row, bins, step, rowCount);
            found[1] = BinOf(entry[1].Row, bins, step, rowCount);
            found[2] = BinOf(entry[2].Row, bins, step, rowCount);
            found[3] = BinOf(entry[3].Row, bins, step, rowCount);
        }

        for (; entry < end; entry++, found++)
        {
            *found = BinOf(entry->Row, bins, step, rowCount);
        }
    }

    [MethodImpl(Simd.Inline)]
    private static byte BinOf(int row, byte* bins, nuint step, uint rowCount)
    {
        Require((uint)row < rowCount);
        return bins[(uint)row * step];
    }

    [MethodImpl(Simd.Hot)]
    private void Interleave(int first, int count, byte[] rows)
    {
        for (int feature = 0, width = Width; feature < width; feature++)
        {
            int at = (first * width) + feature;
            foreach (byte bin in Bytes.Slice((feature * FeatureStep) + first, count))
            {
                rows[at] = bin;
                at += width;
            }
        }
    }

    private static void Transpose(NumericColumn bins, int first, int count, byte[] bytes)
    {
        using var buffer = new Rented<byte>(Math.Min(RowsPerTile, count) * bins.Width);
        for (int row = first; row < first + count; row += RowsPerTile)
        {
            ReadOnlySpan<byte> tile = bins.View(row, Math.Min(RowsPerTile, first + count - row), buffer.Span);
            MatrixLayout.Transpose(tile, bins.Width, bytes.AsSpan(row), bins.RowCount);
        }
    }
}
