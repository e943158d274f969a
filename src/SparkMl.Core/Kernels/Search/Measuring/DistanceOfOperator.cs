using System.Runtime.CompilerServices;

namespace SparkMl.Kernels;

/// <summary>A distance that is written once as an operator, and compiled for every vector width.</summary>
/// <remarks>
/// Each lane holds one pair of vectors and takes their positions in order, so every width gives the bits of <see cref="Measure" />.
/// An operator that sums, or takes the largest of, terms that grow with the gap between two values also gets an index.
/// </remarks>
/// <typeparam name="TOperator">The operator.</typeparam>
/// <param name="operation">Holds the distance's parameters, if it has any.</param>
public abstract class Distance<TOperator>(TOperator operation = default) : Distance
    where TOperator : struct, IDistanceOperator
{
    /// <inheritdoc />
    [MethodImpl(Simd.Hot)]
    public sealed override double Measure(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(b.Length, a.Length);
        TOperator local = operation;
        ScalarLane<double> total = default;
        for (int i = 0; i < a.Length; i++)
        {
            total = local.Add(total, ScalarLane<double>.Broadcast(a[i]), ScalarLane<double>.Broadcast(b[i]), i);
        }

        return local.Finish(total.Sum());
    }

    /// <inheritdoc />
    [MethodImpl(Simd.Hot)]
    public sealed override unsafe void MeasureBlock(ReadOnlySpan<double> query, ReadOnlySpan<double> rows, Span<double> distances)
    {
        RequireBlock(query, rows, distances);
        TOperator local = operation;
        double* totals = stackalloc double[RowsAtOnce];
        fixed (double* block = rows)
        {
            for (int first = 0; first < distances.Length; first += RowsAtOnce)
            {
                var four = new FourRows(block, query.Length, first, distances.Length);
                Lanes256<double> total = default;
                for (int i = 0; i < query.Length; i++)
                {
                    total = local.Add(total, Lanes256<double>.Broadcast(query[i]), four[i], i);
                }

                total.Store(totals);
                for (int row = first; row < Math.Min(first + RowsAtOnce, distances.Length); row++)
                {
                    distances[row] = local.Finish(totals[row - first]);
                }
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    internal sealed override void MeasurePairs(in QueryGroup queries, ReadOnlySpan<double> rows, Span<double> distances, int stride)
    {
        if (!queries.FillsLanes)
        {
            base.MeasurePairs(queries, rows, distances, stride);
            return;
        }

        PairTile<TOperator>.Total(operation, queries, rows, distances, stride);
        for (int query = 0; query < queries.Count; query++)
        {
            Finish(distances.Slice(query * stride, rows.Length / queries.Width));
        }
    }

    internal sealed override GapMargin? MarginAt(int width) => GapMargin.Of(operation, width);

    internal sealed override IRowSearch SearchOf(BoxTree tree) => new BoxIndex<TOperator>(tree, this, operation);

    /// <summary>Turns totals into distances.</summary>
    [MethodImpl(Simd.Hot)]
    private protected virtual void Finish(Span<double> totals)
    {
        TOperator local = operation;
        foreach (ref double total in totals)
        {
            total = local.Finish(total);
        }
    }
}
