using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace SparkMl.Kernels;

/// <summary>Runs an operator on a vector of queries and eight rows at a time. The rows are read where they lie.</summary>
internal readonly unsafe ref struct PairTile<TOperator> : IKernel<double>
    where TOperator : struct, IDistanceOperator
{
    private const int Rows = 8;

    private readonly TOperator _operation;
    private readonly QueryGroup _queries;
    private readonly ReadOnlySpan<double> _rows;
    private readonly Span<double> _totals;
    private readonly int _stride;

    private PairTile(TOperator operation, in QueryGroup queries, ReadOnlySpan<double> rows, Span<double> totals, int stride)
    {
        _operation = operation;
        _queries = queries;
        _rows = rows;
        _totals = totals;
        _stride = stride;
    }

    /// <summary>Writes the totals of a block of rows. Each query's start a stride after those of the last.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Total(TOperator operation, in QueryGroup queries, ReadOnlySpan<double> rows, Span<double> totals, int stride)
    {
        var kernel = new PairTile<TOperator>(operation, queries, rows, totals, stride);
        Simd.Run<PairTile<TOperator>, double>(queries.Cpu.Width, ref kernel);
    }

    [MethodImpl(Simd.Hot)]
    public void Run<TLanes>()
        where TLanes : struct, ILanes<TLanes, double>
    {
        TOperator operation = _operation;
        int width = _queries.Width;
        int rowCount = _rows.Length / width;
        double* tile = stackalloc double[Rows * QueryGroup.Abreast];
        fixed (double* queries = _queries.Interleaved, rows = _rows)
        {
            for (int query = 0; query < _queries.Count; query += TLanes.Count)
            {
                int lanes = Math.Min(TLanes.Count, _queries.Count - query);
                for (int row = 0; row < rowCount; row += Rows)
                {
                    int count = Math.Min(Rows, rowCount - row);
                    Tile<TLanes>(operation, queries + _queries.StartOf(query), rows + (row * width), count - 1, width, tile);
                    for (int lane = 0; lane < lanes; lane++)
                    {
                        CopyLane(tile + lane, TLanes.Count, _totals.Slice(((query + lane) * _stride) + row, count));
                    }
                }
            }
        }
    }

    [MethodImpl(Simd.Inline)]
    private static void CopyLane(double* lane, int step, Span<double> totals)
    {
        if (totals.Length == Rows)
        {
            Vector256.Create(lane[0], lane[step], lane[2 * step], lane[3 * step]).CopyTo(totals);
            Vector256.Create(lane[4 * step], lane[5 * step], lane[6 * step], lane[7 * step]).CopyTo(totals[4..]);
            return;
        }

        for (int row = 0; row < totals.Length; row++)
        {
            totals[row] = lane[row * step];
        }
    }

    // The last row stands in for those past it.
    [MethodImpl(Simd.Hot)]
    private static void Tile<TLanes>(TOperator operation, double* queries, double* row0, int last, int width, double* tile)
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

        total0.Store(tile);
        total1.Store(tile + TLanes.Count);
        total2.Store(tile + (2 * TLanes.Count));
        total3.Store(tile + (3 * TLanes.Count));
        total4.Store(tile + (4 * TLanes.Count));
        total5.Store(tile + (5 * TLanes.Count));
        total6.Store(tile + (6 * TLanes.Count));
        total7.Store(tile + (7 * TLanes.Count));
    }
}
