using System.Runtime.CompilerServices;

namespace SparkMl.Kernels;

/// <summary>For each row, the bins that it falls in, numbered across all features, except each feature's commonest.</summary>
/// <remarks>That bin follows from a node's total. In images and one-hot data it holds most of the values.</remarks>
internal sealed class BinLists
{
    private const int BlockRows = 1024;

    private readonly int[] _rowStarts;
    private readonly ushort[] _bins;

    /// <param name="rows">Each row's bins.</param>
    /// <param name="features">The positions in a row to look at.</param>
    /// <param name="starts">Where each of those features' bins start, ascending. There are at most 65,536 bins.</param>
    /// <param name="commonest">Each feature's bin that is left out.</param>
    /// <param name="cpu">The threads to build on.</param>
    public BinLists(NumericColumn rows, int[] features, int[] starts, byte[] commonest, Cpu cpu)
    {
        LargestBin = starts[features.Length - 1] + byte.MaxValue;
        _rowStarts = new int[rows.RowCount + 1];
        cpu.ForRanges(rows.RowCount, BlockRows, (first, count) => List(rows, features, starts, commonest, first, count, counting: true));
        for (int row = 0; row < rows.RowCount; row++)
        {
            _rowStarts[row + 1] += _rowStarts[row];
        }

        _bins = GC.AllocateUninitializedArray<ushort>(_rowStarts[^1]);
        cpu.ForRanges(rows.RowCount, BlockRows, (first, count) => List(rows, features, starts, commonest, first, count, counting: false));
    }

    /// <summary>No listed bin is above this.</summary>
    public int LargestBin { get; }

    public ReadOnlySpan<int> RowStarts => _rowStarts;

    public ReadOnlySpan<ushort> Bins => _bins;

    [MethodImpl(Simd.Hot)]
    private void List(NumericColumn rows, int[] features, int[] starts, byte[] commonest, int first, int count, bool counting)
    {
        (ushort[] listed, byte[] buffer) = (new ushort[rows.Width + 1], new byte[rows.Width]);
        for (int row = first; row < first + count; row++)
        {
            ReadOnlySpan<byte> bins = rows.View<byte>(row, 1, buffer);
            int length = 0;
            for (int i = 0; i < features.Length; i++)
            {
                byte bin = bins[features[i]];
                listed[length] = (ushort)(starts[i] + bin);
                length += bin != commonest[i] ? 1 : 0;
            }

            if (counting)
            {
                _rowStarts[row + 1] = length;
            }
            else
            {
                listed.AsSpan(0, length).CopyTo(_bins.AsSpan(_rowStarts[row]));
            }
        }
    }
}
