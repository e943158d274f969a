using System.Runtime.CompilerServices;

namespace SparkMl.Kernels;

/// <summary>Runs an operator on a vector of queries and eight rows at a time. The rows are read where they lie.</summary>
internal readonly unsafe ref struct PairTile<TOperator> : IKernel<double>
    where TOperator : struct, IDistanceOperator
{
    private const int Rows = 8;

    private readonly TOperator _operation;
    private readonly QueryGroup _queries;
    private readonly ReadOnlySpan<double> _rows;
    private readonly Span<double> _distances;
    private readonly int _stride;

    private PairTile(TOperator operation, in QueryGroup queries, ReadOnlySpan<double> rows, Span<double> distances, int stride)
    {
        _operation = operation;
        _queries = queries;
        _rows = rows;
        _distances = distances;
        _stride = stride;
    }

    /// <inheritdoc cref="Distance.MeasurePairs" />
    [MethodImpl(Simd.Hot)]
    public static void Measure(TOperator operation, in QueryGroup queries, ReadOnlySpan<double> rows, Span<double> distances, int stride)
    {
        var tile = new PairTile<TOperator>(operation, queries, rows, distances, stride);
        Simd.Run<PairTile<TOperator>, double>(queries.Cpu.Width, ref tile);
    }

    [MethodImpl(Simd.Hot)]
    public void Run<TLanes>()
        where TLanes : struct, ILanes<TLanes, double>
    {
        TOperator operation = _operation;
        int width = _queries.Width;
        int rowCount = _rows.Length / width;
        double* totals = stackalloc double[Rows * QueryGroup.Abreast];
        fixed (double* queries = _queries.Interleaved, rows = _rows)
        {
            for (int query = 0; query < _queries.Count; query += TLanes.Count)
            {
                int lanes = Math.Min(TLanes.Count, _queries.Count - query);
                for (int row = 0; row < rowCount; row += Rows)
                {
                    int count = Math.Min(Rows, rowCount - row);
                    Total<TLanes>(operation, queries + _queries.StartOf(query), rows + (row * width), count - 1, width, totals);
                    for (int lane = 0; lane < lanes; lane++)
                    {
                        Span<double> distances = _distances.Slice(((query + lane) * _stride) + row, count);
                        double* total = totals + lane;
                        for (int i = 0; i < distances.Length; i++, total += TLanes.Count)
                        {
                            distances[i] = operation.Finish(*total);
                        }
                    }
                }
            }
        }
    }

    // The last row stands in for those past it.
    [MethodImpl(Simd.Hot)]
    private static void Total<TLanes>(TOperator operation, double* queries, double* row0, int last, int width, double* totals)
        where TLanes : struct, ILanes<TLanes, double>
    {
        double* row1 = row0 + (Math.Min(1, last) * width);
        double* row2 = row0 + (Math.Min(2, last) * width);
        double* row3 = row0 + (Math.Min(3, last) * width);
        double* row4 = row0 + (Math.Min(4, last) * width);
        double* row5 = row0 + (Math.Min(5, last) * width);
        double* row6 = row0 + (Math.Min(6, last) * width);
        double* row7 = row0 + (Math.Min(7, last) * width);
        TLanes total0 = default, total1 = default, total2 = default, total3 = default;
        TLanes total4 = default, total5 = default, total6 = default, total7 = default;
        for (nint i = 0; i < width; i++, queries += QueryGroup.Abreast)
        {
            var a = TLanes.Load(queries);
            total0 = operation.Add(total0, a, TLanes.Broadcast(row0[i]), (int)i);
            total1 = operation.Add(total1, a, TLanes.Broadcast(row1[i]), (int)i);
            total2 = operation.Add(total2, a, TLanes.Broadcast(row2[i]), (int)i);
            total3 = operation.Add(total3, a, TLanes.Broadcast(row3[i]), (int)i);
            total4 = operation.Add(total4, a, TLanes.Broadcast(row4[i]), (int)i);
            total5 = operation.Add(total5, a, TLanes.Broadcast(row5[i]), (int)i);
            total6 = operation.Add(total6, a, TLanes.Broadcast(row6[i]), (int)i);
            total7 = operation.Add(total7, a, TLanes.Broadcast(row7[i]), (int)i);
        }

        total0.Store(totals);
        total1.Store(totals + TLanes.Count);
        total2.Store(totals + (2 * TLanes.Count));
        total3.Store(totals + (3 * TLanes.Count));
        total4.Store(totals + (4 * TLanes.Count));
        total5.Store(totals + (5 * TLanes.Count));
        total6.Store(totals + (6 * TLanes.Count));
        total7.Store(totals + (7 * TLanes.Count));
    }
}
