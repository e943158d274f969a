using System.Diagnostics.CodeAnalysis;
using SparkMl.Kernels;

namespace SparkMl.Authoring;

/// <summary>One byte for each bin, row after row. It serves histograms of any choice of features.</summary>
[Experimental(Experiments.LowLevel)]
public sealed class DenseBins : BinStorage
{
    private readonly ReadOnlyMemory<byte> _rows;
    private readonly int _width;

    /// <summary>Takes a column that is stored as bytes, and copies it unless it is in one piece.</summary>
    public DenseBins(NumericColumn bins, Cpu cpu)
    {
        _width = bins.Width;
        _rows = bins is DenseColumn<byte> whole ? whole.Values : Copy(bins, cpu);
    }

    /// <inheritdoc />
    public override int Partition(Span<RowEntry> entries, int feature, in BinSet left) =>
        Histograms.Partition(From(feature), _width, entries, left);

    /// <inheritdoc />
    public override void Gather(ReadOnlySpan<RowEntry> entries, int feature, Span<byte> bins) =>
        Histograms.Gather(From(feature), _width, entries, bins);

    private protected override void Add<TUpdate>(ReadOnlySpan<RowEntry> entries, HistogramLayout layout, Span<double> histogram) =>
        Histograms.AddChosen<TUpdate>(_rows.Span, _width, entries, layout, histogram);

    private static byte[] Copy(NumericColumn bins, Cpu cpu)
    {
        int width = bins.Width;
        byte[] values = GC.AllocateUninitializedArray<byte>(NumericColumn.CheckedSize(bins.RowCount, width));
        cpu.ForRanges(bins.RowCount, 8 * bins.BlockRows, (first, rows) => bins.Read(first, values.AsSpan(first * width, rows * width)));
        return values;
    }

    // A worker's share of a small table may have no rows.
    private ReadOnlySpan<byte> From(int feature) => _rows.IsEmpty ? [] : _rows.Span[feature..];
}
