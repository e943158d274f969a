using System.Diagnostics.CodeAnalysis;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using SparkMl.Kernels;

namespace SparkMl.Authoring;

/// <summary>Multiplies densely stored rows of mostly zeros by a finite matrix, at the cost of their other values. Immutable.</summary>
/// <remarks>
/// A tile of <see cref="MatrixProduct" /> can skip only what is 0 in all its six rows. Here each row goes alone, and so loads a vector
/// for every multiply-add. To find those in the first-level cache, a block of rows takes 64 positions at a time. The bits are the same.
/// </remarks>
[Experimental(Experiments.LowLevel)]
public sealed unsafe class SkippingProduct
{
    private const int Positions = 64;
    private const int BlockRows = 64;

    // Fewer sums would only wait for each other. Lanes past a row's end take the next row's values, and are thrown away.
    private const int Vectors = 8;

    private readonly int _width;
    private readonly int _columns;
    private readonly int _stride;
    private readonly AlignedArray<double> _matrix;

    /// <summary>Copies a matrix that is laid out row after row, with a row for each position.</summary>
    public SkippingProduct(ReadOnlySpan<double> matrix, int columns)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(columns);
        _width = matrix.Length / columns;
        _columns = columns;
        _stride = Alignment.RoundUp(columns, Lanes512<double>.Count);
        _matrix = new AlignedArray<double>(((long)_width * _stride) + (Vectors * Lanes512<double>.Count));
        Span<double> padded = _matrix.Span;
        padded.Clear();
        for (int row = 0; row < _width; row++)
        {
            matrix.Slice(row * columns, columns).CopyTo(padded[(row * _stride)..]);
        }
    }

    /// <summary>Sets <paramref name="result" /> to the product of as many rows as fill it, on the calling thread.</summary>
    public void Multiply(NumericColumn vectors, int firstRow, Span<double> result, Cpu cpu)
    {
        int count = result.Length / _columns;
        ArgumentOutOfRangeException.ThrowIfNotEqual(vectors.Width, _width);
        ArgumentOutOfRangeException.ThrowIfNotEqual(result.Length, count * _columns);
        ArgumentOutOfRangeException.ThrowIfNegative(firstRow);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(firstRow, vectors.RowCount - count);
        using var room = new Rented<double>((BlockRows * Vectors * Lanes512<double>.Count) + Alignment.CacheLine);
        fixed (double* sums = room.Span, output = result)
        {
            for (int row = 0; row < count; row += BlockRows)
            {
                int rows = Math.Min(BlockRows, count - row);
                var block = new Block(this, rows, Alignment.Up(sums), output + (row * _columns));
                StoredRows.Run(vectors, firstRow + row, rows, cpu.Width, ref block);
            }
        }

        GC.KeepAlive(this);
    }

    /// <summary>One bit for each of at most 64 values that is not 0.</summary>
    [MethodImpl(Simd.Inline)]
    private static ulong NonZeroBits<TStored>(TStored* values, int count)
        where TStored : unmanaged, INumberBase<TStored>
    {
        ulong zeros = 0;
        int i = 0;
        for (; i <= count - Vector128<TStored>.Count; i += Vector128<TStored>.Count)
        {
            zeros |= (ulong)Vector128.Equals(Vector128.Load(values + i), default).ExtractMostSignificantBits() << i;
        }

        for (; i < count; i++)
        {
            zeros |= (TStored.IsZero(values[i]) ? 1UL : 0) << i;
        }

        return ~zeros & (ulong.MaxValue >> (Positions - count));
    }

    private readonly struct Block(SkippingProduct owner, int count, double* sums, double* result) : IRowsKernel
    {
        [MethodImpl(Simd.Hot)]
        public void Run<TLanes, TStored>(TStored* rows)
            where TLanes : struct, ILanes<TLanes, double>
            where TStored : unmanaged, INumberBase<TStored>
        {
            int width = owner._width;
            int columns = owner._columns;
            int atOnce = Vectors * TLanes.Count;
            ulong* used = stackalloc ulong[count];
            for (int column = 0; column < columns; column += atOnce)
            {
                new Span<double>(sums, count * atOnce).Clear();
                TStored* nextBlock = rows + ((nint)count * width);
                for (int first = 0; first < width; first += Positions)
                {
                    int some = Math.Min(Positions, width - first);
                    for (nint row = 0; row < count; row++, nextBlock += some)
                    {
                        Prefetch.Of((byte*)nextBlock, some * sizeof(TStored));
                        used[row] = NonZeroBits(rows + (row * width) + first, some);
                    }

                    Add<TLanes, TStored>(rows + first, used, owner._matrix.Pointer + ((nint)first * owner._stride) + column);
                }

                for (int row = 0; row < count; row++)
                {
                    int length = Math.Min(atOnce, columns - column);
                    new Span<double>(sums + (row * atOnce), length).CopyTo(new Span<double>(result + (row * columns) + column, length));
                }
            }
        }

        [MethodImpl(Simd.Hot)]
        private void Add<TLanes, TStored>(TStored* values, ulong* used, double* matrix)
            where TLanes : struct, ILanes<TLanes, double>
            where TStored : unmanaged, INumberBase<TStored>
        {
            nint width = owner._width;
            nint stride = owner._stride;
            double* sum = sums;
            for (ulong* end = used + count; used < end; used++, values += width, sum += Vectors * TLanes.Count)
            {
                TLanes s0 = TLanes.Load(sum);
                TLanes s1 = TLanes.Load(sum + TLanes.Count);
                TLanes s2 = TLanes.Load(sum + (2 * TLanes.Count));
                TLanes s3 = TLanes.Load(sum + (3 * TLanes.Count));
                TLanes s4 = TLanes.Load(sum + (4 * TLanes.Count));
                TLanes s5 = TLanes.Load(sum + (5 * TLanes.Count));
                TLanes s6 = TLanes.Load(sum + (6 * TLanes.Count));
                TLanes s7 = TLanes.Load(sum + (7 * TLanes.Count));
                for (ulong rest = *used; rest != 0; rest &= rest - 1)
                {
                    nint position = BitOperations.TrailingZeroCount(rest);
                    TLanes value = TLanes.Broadcast(double.CreateTruncating(values[position]));
                    double* line = matrix + (position * stride);
                    TLanes.AddProduct(ref s0, value, TLanes.Load(line));
                    TLanes.AddProduct(ref s1, value, TLanes.Load(line + TLanes.Count));
                    TLanes.AddProduct(ref s2, value, TLanes.Load(line + (2 * TLanes.Count)));
                    TLanes.AddProduct(ref s3, value, TLanes.Load(line + (3 * TLanes.Count)));
                    TLanes.AddProduct(ref s4, value, TLanes.Load(line + (4 * TLanes.Count)));
                    TLanes.AddProduct(ref s5, value, TLanes.Load(line + (5 * TLanes.Count)));
                    TLanes.AddProduct(ref s6, value, TLanes.Load(line + (6 * TLanes.Count)));
                    TLanes.AddProduct(ref s7, value, TLanes.Load(line + (7 * TLanes.Count)));
                }

                s0.Store(sum);
                s1.Store(sum + TLanes.Count);
                s2.Store(sum + (2 * TLanes.Count));
                s3.Store(sum + (3 * TLanes.Count));
                s4.Store(sum + (4 * TLanes.Count));
                s5.Store(sum + (5 * TLanes.Count));
                s6.Store(sum + (6 * TLanes.Count));
                s7.Store(sum + (7 * TLanes.Count));
            }
        }
    }
}
