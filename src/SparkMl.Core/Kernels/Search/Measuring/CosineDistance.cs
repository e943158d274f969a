using System.Runtime.CompilerServices;

namespace SparkMl.Kernels;

/// <summary>The cosine distance, which keeps three totals and so is no single operator.</summary>
internal sealed class CosineDistance : Distance
{
    public override string Name => "cosine";

    [MethodImpl(Simd.Hot)]
    public override double Measure(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(b.Length, a.Length);
        double product = 0;
        double squaresA = 0;
        double squaresB = 0;
        for (int i = 0; i < a.Length; i++)
        {
            product += a[i] * b[i];
            squaresA += a[i] * a[i];
            squaresB += b[i] * b[i];
        }

        return FromCosineParts(product, Math.Sqrt(squaresA) * Math.Sqrt(squaresB));
    }

    [MethodImpl(Simd.Hot)]
    public override unsafe void MeasureBlock(ReadOnlySpan<double> query, ReadOnlySpan<double> rows, Span<double> distances)
    {
        RequireBlock(query, rows, distances);
        double* products = stackalloc double[RowsAtOnce];
        double* lengths = stackalloc double[RowsAtOnce];
        fixed (double* block = rows)
        {
            for (int first = 0; first < distances.Length; first += RowsAtOnce)
            {
                var four = new FourRows(block, query.Length, first, distances.Length);
                Lanes256<double> product = default;
                Lanes256<double> squaresA = default;
                Lanes256<double> squaresB = default;
                for (int i = 0; i < query.Length; i++)
                {
                    var a = Lanes256<double>.Broadcast(query[i]);
                    Lanes256<double> b = four[i];
                    product += a * b;
                    squaresA += a * a;
                    squaresB += b * b;
                }

                product.Store(products);
                (Lanes256<double>.Sqrt(squaresA) * Lanes256<double>.Sqrt(squaresB)).Store(lengths);
                for (int row = first; row < Math.Min(first + RowsAtOnce, distances.Length); row++)
                {
                    distances[row] = FromCosineParts(products[row - first], lengths[row - first]);
                }
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    internal override void MeasurePairs(in QueryGroup queries, ReadOnlySpan<double> rows, Span<double> distances, int stride)
    {
        if (!queries.FillsLanes)
        {
            base.MeasurePairs(queries, rows, distances, stride);
            return;
        }

        // A vector's length is its Euclidean distance from the origin, to the bit.
        using var origin = new Rented<double>(queries.Width);
        using var queryLengths = new Rented<double>(queries.Count);
        using var rowLengths = new Rented<double>(rows.Length / queries.Width);
        origin.Span.Clear();
        Euclidean.MeasureBlock(origin.Span, queries.Values, queryLengths.Span);
        Euclidean.MeasureBlock(origin.Span, rows, rowLengths.Span);
        PairTile<SumOfProducts>.Total(default, queries, rows, distances, stride);
        ReadOnlySpan<double> lengths = rowLengths.Span;
        for (int query = 0; query < queries.Count; query++)
        {
            double length = queryLengths.Span[query];
            Span<double> products = distances.Slice(query * stride, lengths.Length);
            for (int row = 0; row < products.Length; row++)
            {
                products[row] = FromCosineParts(products[row], length * lengths[row]);
            }
        }
    }

    private readonly struct SumOfProducts : IDistanceOperator
    {
        [MethodImpl(Simd.Inline)]
        public T Add<T>(T total, T a, T b, int position)
            where T : struct, IOperand<T> => total + (a * b);

        public double Finish(double total) => total;
    }
}
