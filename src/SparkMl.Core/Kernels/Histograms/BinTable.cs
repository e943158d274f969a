using System.Runtime.CompilerServices;

namespace SparkMl.Kernels;

/// <summary>One byte for each row and feature, in one piece: row after row, or feature after feature.</summary>
internal sealed class BinTable
{
    private const int BlockRows = 64;

    private readonly ReadOnlyMemory<byte> _values;

    private BinTable(ReadOnlyMemory<byte> values, int rowCount, int width, bool isByFeature) =>
        (_values, RowCount, Width, IsByFeature) = (values, rowCount, width, isByFeature);

    public ReadOnlySpan<byte> Values => _values.Span;

    public int RowCount { get; }

    public int Width { get; }

    public bool IsByFeature { get; }

    /// <summary>The distance from one row's bin of a feature to the next row's.</summary>
    public int RowStep => IsByFeature ? 1 : Width;

    /// <summary>For looking at many features of a row.</summary>
    public static BinTable ByRow(NumericColumn bins, Cpu cpu)
    {
        if (bins is DenseColumn<byte> whole)
        {
            return new BinTable(whole.Values, bins.RowCount, bins.Width, isByFeature: false);
        }

        byte[] values = GC.AllocateUninitializedArray<byte>(NumericColumn.CheckedSize(bins.RowCount, bins.Width));
        cpu.ForRanges(
            bins.RowCount, 8 * bins.BlockRows, (first, rows) => bins.Read(first, values.AsSpan(first * bins.Width, rows * bins.Width)));
        return new BinTable(values, bins.RowCount, bins.Width, isByFeature: false);
    }

    /// <summary>For looking at one feature of many rows.</summary>
    public static BinTable ByFeature(NumericColumn bins, Cpu cpu)
    {
        byte[] values = GC.AllocateUninitializedArray<byte>(NumericColumn.CheckedSize(bins.RowCount, bins.Width));
        cpu.ForRanges(bins.RowCount, 64 * BlockRows, (first, count) =>
        {
            using var buffer = new Rented<byte>(Math.Min(BlockRows, count) * bins.Width);
            for (int row = first; row < first + count; row += BlockRows)
            {
                ReadOnlySpan<byte> block = bins.View(row, Math.Min(BlockRows, first + count - row), buffer.Span);
                MatrixLayout.Transpose(block, bins.Width, values.AsSpan(row), bins.RowCount);
            }
        });
        return new BinTable(values, bins.RowCount, bins.Width, isByFeature: true);
    }

    /// <summary>The values from the first row's bin of a feature on.</summary>
    [MethodImpl(Simd.Inline)]
    public ReadOnlySpan<byte> From(int feature) => Values[(IsByFeature ? feature * RowCount : feature)..];
}
