using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using SparkMl.Kernels;

namespace SparkMl.Authoring;

/// <summary>One byte for each bin, row after row, and perhaps again feature after feature. It serves any choice of features.</summary>
/// <remarks>Each job reads the copy in which it touches less memory: many rows go by feature, and few by row.</remarks>
[Experimental(Experiments.LowLevel)]
public sealed class DenseBins : BinStorage
{
    // Rows that lie farther apart have mostly just been read by row.
    private const int MostRowsPerGathered = 48;

    // What going to a row costs, as bytes that could be read in that time.
    private const int BytesPerJump = 3 * Alignment.CacheLine;

    // So many bins stay in the processor's cache, where going to a short row costs nothing.
    private const int CachedBytes = 8 << 20;

    private readonly int _bytesPerJump;
    private readonly BinTable _byRow;
    private readonly BinTable? _byFeature;

    /// <summary>Takes a column that is stored as bytes, and copies it unless it is in one piece.</summary>
    /// <param name="bins">The column.</param>
    /// <param name="alsoByFeature">Whether to make the second copy.</param>
    /// <param name="cpu">The threads to build on.</param>
    public DenseBins(NumericColumn bins, bool alsoByFeature, Cpu cpu)
        : this(BinTable.ByRow(bins, cpu), alsoByFeature ? BinTable.ByFeature(bins, cpu) : null)
    {
    }

    internal DenseBins(BinTable byFeature, Cpu cpu)
        : this(byFeature.ToRows(cpu), byFeature)
    {
    }

    private DenseBins(BinTable byRow, BinTable? byFeature)
    {
        _byRow = byRow;
        _bytesPerJump = (long)byRow.RowCount * byRow.Width > CachedBytes || byRow.Width > Alignment.CacheLine ? BytesPerJump : 0;
        _byFeature = byFeature;
    }

    internal override BinTable? ByFeature => _byFeature;

    private bool IsInParts => _byRow.Parts.Length > 0;

    /// <summary>Copies a column by feature, and reads its rows from the pieces that they are in, which suits large nodes.</summary>
    public static DenseBins WithoutRowCopy(NumericColumn bins, Cpu cpu) =>
        new(BinTable.InParts(bins) ?? BinTable.ByRow(bins, cpu), BinTable.ByFeature(bins, cpu));

    /// <inheritdoc />
    [MethodImpl(Simd.Hot)]
    public override void Gather(ReadOnlySpan<RowEntry> entries, int feature, Span<byte> bins) =>
        Table(byFeature: IsInParts || RowsCoveredBy(entries) < (long)MostRowsPerGathered * entries.Length).Gather(entries, feature, bins);

    /// <summary>The copy from which some rows are best added.</summary>
    [MethodImpl(Simd.Inline)]
    internal BinTable TableFor(NodeRows rows, HistogramLayout layout)
    {
        long features = layout.Features.Length;
        long visits = 1 + ((features - 1) / TableSweep<PairUpdate>.FeaturesAtOnce);
        long bytesPerRow = Math.Min(_byRow.Width + (visits * _bytesPerJump), features * Alignment.CacheLine);
        bool needsOnePiece = IsInParts && TableSweep<PairUpdate>.AddsInPlace(rows, layout);
        return Table(byFeature: needsOnePiece || features * RowsCoveredBy(rows.Entries) < bytesPerRow * rows.Length);
    }

    [MethodImpl(Simd.Hot)]
    private protected override void Add<TUpdate>(NodeRows rows, HistogramLayout layout, Span<double> histogram) =>
        TableSweep<TUpdate>.Add(TableFor(rows, layout), rows, layout, histogram);

    // Rows ascend, as a rule. If not, only time is lost.
    [MethodImpl(Simd.Inline)]
    private static long RowsCoveredBy(ReadOnlySpan<RowEntry> entries) => entries.IsEmpty ? 0 : (long)entries[^1].Row - entries[0].Row;

    [MethodImpl(Simd.Inline)]
    private BinTable Table(bool byFeature) => byFeature ? _byFeature ?? _byRow : _byRow;
}
