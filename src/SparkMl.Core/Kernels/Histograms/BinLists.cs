using System.Numerics;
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
    /// <param name="starts">Where the bins of each position in a row start. There are at most 65,536 bins.</param>
    /// <param name="commonest">The bin that is left out at each position.</param>
    /// <param name="cpu">The threads to build on.</param>
    public BinLists(NumericColumn rows, int[] starts, byte[] commonest, Cpu cpu)
    {
        LargestBin = starts.Max() + byte.MaxValue;
        _rowStarts = new int[rows.RowCount + 1];
        cpu.ForRanges(rows.RowCount, BlockRows, (first, count) => Count(rows, commonest, first, count));
        for (int row = 0; row < rows.RowCount; row++)
        {
            _rowStarts[row + 1] += _rowStarts[row];
        }

        _bins = GC.AllocateUninitializedArray<ushort>(_rowStarts[^1]);
        cpu.ForRanges(rows.RowCount, BlockRows, (first, count) => List(rows, starts, commonest, first, count));
    }

    /// <summary>No listed bin is above this.</summary>
    public int LargestBin { get; }

    public ReadOnlySpan<int> RowStarts => _rowStarts;

    public ReadOnlySpan<ushort> Bins => _bins;

    [MethodImpl(Simd.Hot)]
    private void Count(NumericColumn rows, byte[] commonest, int first, int count)
    {
        var buffer = new byte[rows.Width];
        for (int row = first; row < first + count; row++)
        {
            ReadOnlySpan<byte> bins = rows.View<byte>(row, 1, buffer);
            int length = 0;
            for (int start = 0; start < bins.Length; start += ByteDifferences.Step)
            {
                length += BitOperations.PopCount(ByteDifferences.Mask(bins, commonest, start));
            }

            _rowStarts[row + 1] = length;
        }
    }

    [MethodImpl(Simd.Hot)]
    private void List(NumericColumn rows, int[] starts, byte[] commonest, int first, int count)
    {
        (ushort[] listed, int next) = (_bins, _rowStarts[first]);
        var buffer = new byte[rows.Width];
        for (int row = first; row < first + count; row++)
        {
            ReadOnlySpan<byte> bins = rows.View<byte>(row, 1, buffer);
            for (int start = 0; start < bins.Length; start += ByteDifferences.Step)
            {
                for (ulong rest = ByteDifferences.Mask(bins, commonest, start); rest != 0; rest &= rest - 1)
                {
                    int position = start + BitOperations.TrailingZeroCount(rest);
                    listed[next++] = (ushort)(starts[position] + bins[position]);
                }
            }
        }
    }
}
