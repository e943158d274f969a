using System.Diagnostics.CodeAnalysis;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using SparkMl.Kernels;

namespace SparkMl.Authoring;

/// <summary>A split in a tree that grows from leaf 0. The left side keeps the leaf's number, and the right gets a new one.</summary>
[Experimental(Experiments.LowLevel)]
public readonly record struct LeafSplit(byte Leaf, CodeTest Test);

/// <summary>A small tree that scores a block of coded rows. Every split is tried on every row, a vector of rows at a time.</summary>
/// <remarks>That is more comparisons than a walk from the root makes, but none waits for memory or needs a branch.</remarks>
[Experimental(Experiments.LowLevel)]
public sealed unsafe class TreeSweep
{
    /// <summary>A byte numbers the leaves.</summary>
    public const int MostSplits = byte.MaxValue;

    private const int BlockRows = FeatureCoder.BlockRows;
    private const int TreesAbreast = 4;
    private const uint EachByte = 0x01010101;

    private readonly Step[] _steps;
    private readonly double[] _values;
    private readonly int _leafWidth;
    private readonly int _columns;

    /// <summary>Takes up to <see cref="MostSplits" /> splits, and keeps the values of one leaf more, leaf after leaf.</summary>
    [MethodImpl(Simd.Hot)]
    public TreeSweep(ReadOnlySpan<LeafSplit> splits, double[] values)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(splits.Length, MostSplits, nameof(splits));
        _values = values;
        _leafWidth = values.Length / (splits.Length + 1);
        _steps = new Step[splits.Length];
        for (int i = 0; i < splits.Length; i++)
        {
            CodeTest test = splits[i].Test;
            ArgumentOutOfRangeException.ThrowIfNegative(test.Column, nameof(splits));
            _columns = Math.Max(_columns, checked(test.Column + 1));
            _steps[i] = new Step(test, splits[i].Leaf, (byte)(i + 1));
        }
    }

    /// <summary>Adds the leaves that a block's rows reach to their sums, tree after tree.</summary>
    /// <param name="trees">Trees that add to the same sums.</param>
    /// <param name="codes">The block's columns.</param>
    /// <param name="sums">The rows' sums, from the first that these trees add to.</param>
    /// <param name="outputs">How far one row's sums are from the next one's.</param>
    /// <param name="width">The vectors to use.</param>
    [MethodImpl(Simd.Hot)]
    public static void Add(ReadOnlySpan<TreeSweep> trees, ReadOnlySpan<sbyte> codes, Span<double> sums, int outputs, SimdWidth width)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(outputs);
        (int lastRow, int room) = Math.DivRem(sums.Length - 1, outputs);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(lastRow, BlockRows, nameof(sums));
        ArgumentOutOfRangeException.ThrowIfZero(sums.Length, nameof(sums));
        byte* leaves = stackalloc byte[(TreesAbreast * BlockRows) + Alignment.CacheLine];
        leaves = Alignment.Up(leaves);
        fixed (double* first = sums)
        {
            while (!trees.IsEmpty)
            {
                bool areAbreast = trees is [{ _leafWidth: 1 }, { _leafWidth: 1 }, { _leafWidth: 1 }, { _leafWidth: 1 }, ..];
                int count = areAbreast ? TreesAbreast : 1;
                for (int i = 0; i < count; i++)
                {
                    trees[i].FindLeaves(codes, lastRow + 1, leaves + (i * BlockRows), width);
                }

                if (areAbreast)
                {
                    AddAbreast(trees, leaves, lastRow + 1, first, outputs);
                }
                else
                {
                    ArgumentOutOfRangeException.ThrowIfGreaterThan(trees[0]._leafWidth, room + 1, nameof(trees));
                    trees[0].AddLeaves(leaves, lastRow + 1, first, outputs);
                }

                trees = trees[count..];
            }
        }
    }

    // A sum is loaded and stored once for four trees.
    [MethodImpl(Simd.Hot)]
    private static void AddAbreast(ReadOnlySpan<TreeSweep> trees, byte* leaves, nint rowCount, double* sums, nint outputs)
    {
        fixed (double* a = trees[0]._values, b = trees[1]._values, c = trees[2]._values, d = trees[3]._values)
        {
            for (byte* end = leaves + rowCount; leaves < end; leaves++, sums += outputs)
            {
                *sums = *sums + a[leaves[0]] + b[leaves[BlockRows]] + c[leaves[2 * BlockRows]] + d[leaves[3 * BlockRows]];
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private void AddLeaves(byte* leaves, nint rowCount, double* sums, nint outputs)
    {
        nint width = _leafWidth;
        fixed (double* values = _values)
        {
            for (byte* end = leaves + rowCount; leaves < end; leaves++, sums += outputs)
            {
                double* leaf = values + (*leaves * width);
                nint i = 0;
                for (; i < width - 1; i += 2)
                {
                    (Vector128.Load(sums + i) + Vector128.Load(leaf + i)).Store(sums + i);
                }

                if (i < width)
                {
                    sums[i] += leaf[i];
                }
            }
        }
    }

    [MethodImpl(Simd.Inline)]
    private void FindLeaves(ReadOnlySpan<sbyte> codes, nint rowCount, byte* leaves, SimdWidth width)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(codes.Length / BlockRows, _columns, nameof(codes));
        fixed (sbyte* columns = codes)
        {
            if (width == SimdWidth.Bits512)
            {
                FindLeaves<MaskedCodeLanes, Vector512<sbyte>>(columns, rowCount, leaves);
            }
            else
            {
                FindLeaves<PlainCodeLanes, Vector<sbyte>>(columns, rowCount, leaves);
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private void FindLeaves<TLanes, TVector>(sbyte* codes, nint rowCount, byte* leaves)
        where TLanes : ICodeLanes<TVector>
        where TVector : unmanaged
    {
        fixed (Step* steps = _steps)
        {
            Step* end = steps + _steps.Length;
            for (nint row = 0; row < rowCount; row += 4 * sizeof(TVector))
            {
                TVector a = default, b = default, c = default, d = default;
                for (Step* step = steps; step < end; step++)
                {
                    var column = (TVector*)(codes + row + step->Offset);
                    TVector mask = TLanes.Broadcast(step->Mask);
                    TVector limit = TLanes.Broadcast(step->Limit);
                    TVector from = TLanes.Broadcast(step->From);
                    TVector to = TLanes.Broadcast(step->To);
                    a = TLanes.Split(a, column[0], mask, limit, from, to);
                    b = TLanes.Split(b, column[1], mask, limit, from, to);
                    c = TLanes.Split(c, column[2], mask, limit, from, to);
                    d = TLanes.Split(d, column[3], mask, limit, from, to);
                }

                var found = (TVector*)(leaves + row);
                found[0] = a;
                found[1] = b;
                found[2] = c;
                found[3] = d;
            }
        }
    }

    // A split with each of its bytes four times over.
    [method: MethodImpl(Simd.Inline)]
    private readonly struct Step(CodeTest test, byte from, byte to)
    {
        public readonly uint Offset = (uint)test.Column * BlockRows;
        public readonly uint Mask = (byte)test.Mask * EachByte;
        public readonly uint Limit = (byte)test.Limit * EachByte;
        public readonly uint From = from * EachByte;
        public readonly uint To = to * EachByte;
    }
}
