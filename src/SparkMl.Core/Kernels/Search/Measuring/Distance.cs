using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SparkMl.Persistence;

namespace SparkMl.Kernels;

/// <summary>How far apart two vectors are. Derive from it to search by a measure of your own.</summary>
/// <remarks>
/// A measure that takes one position at a time is far faster as a <see cref="Distance{TOperator}" />.
/// The built-in distances are plain double-precision loops, which define what an exact search returns.
/// <see cref="NeighborIndex" /> reaches the same neighbours with vector instructions, and far less work.
/// </remarks>
public abstract class Distance : ISaveable
{
    /// <summary>How many rows are measured side by side against one query.</summary>
    internal const int RowsAtOnce = 4;

    private const double RoundingBelowZero = 1e-9;

    /// <summary>The square root of the sum of squared differences.</summary>
    public static Distance Euclidean { get; } = new EuclideanDistance();

    /// <summary>One minus the cosine of the angle, from 0 to 2. A vector of zeros is at distance 1 from every vector.</summary>
    public static Distance Cosine { get; } = new CosineDistance();

    /// <summary>The sum of absolute differences.</summary>
    public static Distance Manhattan { get; } = new ManhattanDistance();

    /// <inheritdoc />
    public abstract string Name { get; }

    internal bool IsBuiltIn => this == Euclidean || this == Cosine || this == Manhattan;

    /// <summary>
    /// Measures two vectors of equal length. It is called on several threads at once, and must give neither NaN nor less than 0.
    /// A search counts a rounding error, down to -1e-9, as 0.
    /// </summary>
    public abstract double Measure(ReadOnlySpan<double> a, ReadOnlySpan<double> b);

    /// <summary>Measures a block of rows against one query. An override must give what <see cref="Measure" /> gives for each.</summary>
    /// <param name="query">The first vector of every pair.</param>
    /// <param name="rows">Vectors as long as the query, one after another.</param>
    /// <param name="distances">Receives a distance for each row.</param>
    [MethodImpl(Simd.Hot)]
    public virtual void MeasureBlock(ReadOnlySpan<double> query, ReadOnlySpan<double> rows, Span<double> distances)
    {
        RequireBlock(query, rows, distances);
        for (int row = 0; row < distances.Length; row++)
        {
            distances[row] = Measure(query, rows.Slice(row * query.Length, query.Length));
        }
    }

    /// <summary>Writes the distance's parameters, if it has any.</summary>
    public virtual void Save(StateWriter state)
    {
    }

    /// <inheritdoc />
    public override string ToString() => Name;

    /// <summary>The cosine distance, from the sum of two vectors' products and the product of their lengths.</summary>
    [MethodImpl(Simd.Inline)]
    internal static double FromCosineParts(double product, double lengths) => lengths == 0 ? 1 : Math.Clamp(1 - (product / lengths), 0, 2);

    /// <summary>Measures chosen rows against one query, with a scratch for <see cref="RowsAtOnce" /> of them.</summary>
    [MethodImpl(Simd.Hot)]
    internal void MeasureRows(
        ReadOnlySpan<double> query, NumericColumn rows, ReadOnlySpan<int> chosen, Span<double> distances, Span<double> scratch)
    {
        int asked = 0;
        for (int first = 0; first < chosen.Length; first += RowsAtOnce)
        {
            for (; asked < Math.Min(first + (3 * RowsAtOnce), chosen.Length); asked++)
            {
                rows.Prefetch(chosen[asked]);
            }

            int count = Math.Min(RowsAtOnce, chosen.Length - first);
            for (int i = 0; i < count; i++)
            {
                rows.Read(chosen[first + i], scratch.Slice(i * query.Length, query.Length));
            }

            MeasureBlock(query, scratch[..(count * query.Length)], distances.Slice(first, count));
        }
    }

    /// <summary>Measures a block of rows against several queries. Each query's distances start a stride after those of the last.</summary>
    [MethodImpl(Simd.Hot)]
    internal virtual void MeasurePairs(in QueryGroup queries, ReadOnlySpan<double> rows, Span<double> distances, int stride)
    {
        for (int query = 0; query < queries.Count; query++)
        {
            queries.Cpu.Cancellation.ThrowIfCancellationRequested();
            MeasureBlock(queries[query], rows, distances.Slice(query * stride, rows.Length / queries.Width));
        }
    }

    /// <summary>The margin of a search in floats, if the distance is known to grow with the gaps alone.</summary>
    internal virtual GapMargin? MarginAt(int width) => null;

    /// <summary>Makes the search of a tree that was built with that margin.</summary>
    internal virtual IRowSearch SearchOf(BoxTree tree) => throw new UnreachableException();

    /// <summary>What a search makes of a measure that this distance gave for a row.</summary>
    [MethodImpl(Simd.Inline)]
    internal double Checked(double measure, int row) =>
        measure >= 0 ? measure
        : measure >= -RoundingBelowZero ? 0
        : throw Unusable(measure, row);

    [MethodImpl(Simd.Inline)]
    private protected static void RequireBlock(ReadOnlySpan<double> query, ReadOnlySpan<double> rows, Span<double> distances) =>
        ArgumentOutOfRangeException.ThrowIfNotEqual(rows.Length, (long)distances.Length * query.Length);

    private BadDataException Unusable(double measure, int row) =>
        new($"The distance {Display.Quote(Name)} gave {Display.Number(measure)} for row {Display.Count(row + 1)}.");

    private sealed class EuclideanDistance : Distance<SumOfSquares>
    {
        public override string Name => "euclidean";

        // Roots taken one by one would cost more than the sums of 50 squares.
        [MethodImpl(Simd.Hot)]
        private protected override void Finish(Span<double> totals)
        {
            Span<Vector<double>> vectors = MemoryMarshal.Cast<double, Vector<double>>(totals);
            foreach (ref Vector<double> vector in vectors)
            {
                vector = Vector.SquareRoot(vector);
            }

            base.Finish(totals[(vectors.Length * Vector<double>.Count)..]);
        }
    }

    private sealed class ManhattanDistance : Distance<SumOfGaps>
    {
        public override string Name => "manhattan";
    }

    private readonly struct SumOfSquares : IDistanceOperator
    {
        [MethodImpl(Simd.Inline)]
        public T Add<T>(T total, T a, T b, int position)
            where T : struct, IOperand<T> => total + ((a - b) * (a - b));

        public double Finish(double total) => Math.Sqrt(total);
    }

    private readonly struct SumOfGaps : IDistanceOperator
    {
        [MethodImpl(Simd.Inline)]
        public T Add<T>(T total, T a, T b, int position)
            where T : struct, IOperand<T> => total + T.Abs(a - b);

        public double Finish(double total) => total;
    }
}
