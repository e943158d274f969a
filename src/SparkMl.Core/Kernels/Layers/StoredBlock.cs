using System.Diagnostics.CodeAnalysis;
using System.Numerics;
using System.Runtime.CompilerServices;
using SparkMl.Kernels;

namespace SparkMl.Authoring;

/// <summary>
/// Some finite rows of a column, for products with a matrix of few rows. They are read where they lie, if that can be done.
/// </summary>
/// <remarks>
/// Values are rounded to <typeparamref name="T" /> as they are loaded, so their storage changes no bit. Nor does the vector width.
/// </remarks>
[Experimental(Experiments.LowLevel)]
public abstract class StoredBlock<T> : IDisposable
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private StoredBlock()
    {
    }

    /// <summary>Turns to the first of some ascending rows, and lets the products ask memory for as many more.</summary>
    /// <param name="rows">The rows of this block and of later ones.</param>
    /// <param name="count">How many make this block.</param>
    /// <param name="productsPerValue">How many multiply-adds each value is about to take part in.</param>
    public abstract void MoveTo(ReadOnlySpan<int> rows, int count, int productsPerValue);

    /// <summary>Sets result[i, j] to the dot product of row i of the weights, whose padding must be 0, and the block's row j.</summary>
    public abstract void Dot(in PaddedMatrix<T> weights, in PaddedMatrix<T> result);

    /// <summary>Adds to each row i of the sums the block's rows j, times factors[i, j]. The sums' padding may change.</summary>
    public abstract void AddTo(in PaddedMatrix<T> sums, in PaddedMatrix<T> factors);

    /// <inheritdoc />
    [SuppressMessage("Usage", "CA1816", Justification = "Nothing else can derive from it.")]
    public abstract void Dispose();

    internal static StoredBlock<T> Of(NumericColumn vectors, int capacity, SimdWidth width) => vectors.Storage switch
    {
        Storage.Bytes when ConvertedLanes.AreSupported(width) => new Typed<byte>(vectors, capacity, width),
        Storage.Floats when ConvertedLanes.AreSupported(width) => new Typed<float>(vectors, capacity, width),
        Storage.Doubles when ConvertedLanes.AreSupported(width) => new Typed<double>(vectors, capacity, width),
        _ => new Typed<T>(vectors, capacity, width),
    };

    // A row's last vector reaches into the rows after it. Those must be listed too, since others need not be finite.
    private sealed unsafe class Typed<TStored>(NumericColumn vectors, int capacity, SimdWidth width) : StoredBlock<T>
        where TStored : unmanaged, INumberBase<TStored>
    {
        private readonly Rented<TStored> _copy = new(checked(NumericColumn.CheckedSize(capacity, vectors.Width) + PaddedMatrix<T>.Line));
        private readonly Lookahead _ahead = new();
        private ReadOnlyMemory<TStored> _values;
        private int _count;

        [MethodImpl(Simd.Hot)]
        public override void MoveTo(ReadOnlySpan<int> rows, int count, int productsPerValue)
        {
            ArgumentOutOfRangeException.ThrowIfNegativeOrZero(count);
            int length = checked(count * vectors.Width);
            int reached = count + ((Alignment.RoundUp(vectors.Width, PaddedMatrix<T>.Line) - 1) / vectors.Width);
            ReadOnlyMemory<TStored> stored = From(rows[0]);
            bool liesWhole =
                reached <= rows.Length && rows[reached - 1] - rows[0] == reached - 1 && stored.Length / vectors.Width >= reached;
            _values = liesWhole ? stored : Copy(rows[..count]);
            _count = count;

            ReadOnlySpan<TStored> next = count < rows.Length ? From(rows[count]).Span : default;
            _ahead.Restart((double)length * productsPerValue);
            _ahead.Expect(next[..Math.Min(length, next.Length)]);
        }

        [MethodImpl(Simd.Hot)]
        public override void Dot(in PaddedMatrix<T> weights, in PaddedMatrix<T> result)
        {
            RequireShapes(weights, result);
            fixed (T* a = weights.Values, c = result.Values)
            fixed (TStored* b = _values.Span)
            {
                var sweep = new DotSweep<T, TStored>(weights.Rows, _count, weights.PaddedColumns, _ahead)
                {
                    Left = new(a, weights.Stride, 1),
                    Right = new(b, vectors.Width, 1),
                    Result = new(c, result.Stride, 1),
                };
                Simd.Run<DotSweep<T, TStored>, T>(width, ref sweep);
            }
        }

        [MethodImpl(Simd.Hot)]
        public override void AddTo(in PaddedMatrix<T> sums, in PaddedMatrix<T> factors)
        {
            RequireShapes(sums, factors);
            fixed (T* a = factors.Values, c = sums.Values)
            fixed (TStored* b = _values.Span)
            {
                var sweep = new PaddedSweep<T, TStored>(sums.Rows, _count, sums.Columns, skipsZeros: false, _ahead)
                {
                    Left = new(a, factors.Stride, 1),
                    Right = new(b, vectors.Width, 1),
                    Result = new(c, sums.Stride, 1),
                    Start = new(c, sums.Stride, 1),
                };
                Simd.Run<PaddedSweep<T, TStored>, T>(width, ref sweep);
            }
        }

        public override void Dispose() => _copy.Dispose();

        [MethodImpl(Simd.Inline)]
        private void RequireShapes(in PaddedMatrix<T> perPosition, in PaddedMatrix<T> perRow)
        {
            if (_count == 0 || perPosition.Columns != vectors.Width || perRow.Columns != _count || perPosition.Rows != perRow.Rows)
            {
                throw new ArgumentException("The shapes of the matrices do not fit the block.");
            }
        }

        /// <summary>The values from a row to the end of their piece of storage, or none if they have another type.</summary>
        [MethodImpl(Simd.Hot)]
        private ReadOnlyMemory<TStored> From(int row)
        {
            NumericColumn holder = vectors is StackedColumn stacked ? stacked.Locate(ref row) : vectors;
            return holder is DenseColumn<TStored> dense ? dense.Values[checked(row * dense.Width)..] : default;
        }

        [MethodImpl(Simd.Hot)]
        private ReadOnlyMemory<TStored> Copy(ReadOnlySpan<int> rows)
        {
            for (int i = 0; i < rows.Length;)
            {
                var run = StoredRun.Find(vectors, rows[i..]);
                run.Holder.Read(run.First, _copy.Span.Slice(i * vectors.Width, run.Count * vectors.Width));
                i += run.Count;
            }

            _copy.Span.Slice(rows.Length * vectors.Width, PaddedMatrix<T>.Line).Clear();
            return _copy.Memory;
        }
    }
}

/// <summary>Makes a <see cref="StoredBlock{T}" />.</summary>
[Experimental(Experiments.LowLevel)]
public static class StoredBlock
{
    /// <summary>Prepares for blocks of at most a number of a column's rows.</summary>
    public static StoredBlock<T> Of<T>(NumericColumn vectors, int capacity, SimdWidth width)
        where T : unmanaged, IFloatingPointIeee754<T> => StoredBlock<T>.Of(vectors, capacity, width);
}
