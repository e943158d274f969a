using System.Runtime.CompilerServices;

namespace SparkMl.Kernels;

/// <summary>The innermost loop of the search: scores of six or two queries against one panel, held in registers.</summary>
internal static unsafe class ScreenTile<TLanes, TTerm>
    where TLanes : struct, ILanes<TLanes, float>
    where TTerm : struct, ITerm
{
    private const int Rows = KdTree.PanelRows;

    /// <summary>Scores the listed queries. Returns a bit for each that has a score within its limit.</summary>
    /// <param name="pass">The panel, the queries, and the lines to add up.</param>
    /// <param name="list">The numbers of <typeparamref name="TQueries" /> queries.</param>
    [MethodImpl(Simd.Inline)]
    public static int Run<TQueries>(in ScreenPass pass, int* list)
        where TQueries : unmanaged, ICount
    {
        int hits = 0;
        for (int first = 0; first < Rows; first += TLanes.Count * (TLanes.Has32Registers ? 4 : 2))
        {
            hits |= TLanes.Has32Registers ? Run<TQueries, Four>(pass, list, first) : Run<TQueries, Two>(pass, list, first);
        }

        return hits;
    }

    [MethodImpl(Simd.Hot)]
    private static int Run<TQueries, TVectors>(in ScreenPass pass, int* list, int firstRow)
        where TQueries : unmanaged, ICount
        where TVectors : unmanaged, ICount
    {
        float* queries = pass.Queries;
        nint stride = pass.QueryStride;
        float* q0 = queries + (list[0] * stride);
        float* q1 = queries + (list[1] * stride);
        float* q2 = q0, q3 = q0, q4 = q0, q5 = q0;
        if (sizeof(TQueries) == 6)
        {
            q2 = queries + (list[2] * stride);
            q3 = queries + (list[3] * stride);
            q4 = queries + (list[4] * stride);
            q5 = queries + (list[5] * stride);
        }

        float* seeds = pass.Seeds + firstRow;
        var s0 = typeof(TTerm) == typeof(ShortPairs) ? default : TileRow<TLanes, float, TVectors>.Load(seeds);
        TileRow<TLanes, float, TVectors> s1 = s0, s2 = s0, s3 = s0, s4 = s0, s5 = s0;
        float* lines = pass.Lines + firstRow;
        for (nint i = 0, count = pass.LineCount; i < count; i++, lines += Rows)
        {
            var line = TileRow<TLanes, float, TVectors>.Load(lines);
            s0.Add<TTerm>(q0[i], line);
            s1.Add<TTerm>(q1[i], line);
            if (sizeof(TQueries) == 6)
            {
                s2.Add<TTerm>(q2[i], line);
                s3.Add<TTerm>(q3[i], line);
                s4.Add<TTerm>(q4[i], line);
                s5.Add<TTerm>(q5[i], line);
            }
        }

        if (typeof(TTerm) == typeof(ShortPairs))
        {
            nint last = pass.ScaleLine;
            float* scales = pass.Lines + firstRow + (last * Rows);
            s0.Rescale(scales, q0[last], seeds);
            s1.Rescale(scales, q1[last], seeds);
            if (sizeof(TQueries) == 6)
            {
                s2.Rescale(scales, q2[last], seeds);
                s3.Rescale(scales, q3[last], seeds);
                s4.Rescale(scales, q4[last], seeds);
                s5.Rescale(scales, q5[last], seeds);
            }
        }

        if (pass.Scores != null)
        {
            float* scores = pass.Scores + firstRow;
            s0.Store(scores);
            s1.Store(scores + Rows);
            if (sizeof(TQueries) == 6)
            {
                s2.Store(scores + (2 * Rows));
                s3.Store(scores + (3 * Rows));
                s4.Store(scores + (4 * Rows));
                s5.Store(scores + (5 * Rows));
            }
        }

        float* limits = pass.Limits;
        int hits = s0.AnyAtMost(limits[list[0]]) | (s1.AnyAtMost(limits[list[1]]) << 1);
        if (sizeof(TQueries) == 6)
        {
            hits |= (s2.AnyAtMost(limits[list[2]]) << 2) | (s3.AnyAtMost(limits[list[3]]) << 3);
            hits |= (s4.AnyAtMost(limits[list[4]]) << 4) | (s5.AnyAtMost(limits[list[5]]) << 5);
        }

        return hits;
    }
}

/// <summary>What the tiles of one pass over a panel share.</summary>
internal unsafe struct ScreenPass
{
    /// <summary>The panel's first line.</summary>
    public float* Seeds;

    /// <summary>The first line to add up.</summary>
    public float* Lines;

    public int LineCount;

    /// <summary>How many lines after that one the scales of packed points are.</summary>
    public int ScaleLine;

    /// <summary>The first query's value for that line.</summary>
    public float* Queries;

    public int QueryStride;

    /// <summary>Each query's limit.</summary>
    public float* Limits;

    /// <summary>Where a tile leaves its scores, or null.</summary>
    public float* Scores;
}
