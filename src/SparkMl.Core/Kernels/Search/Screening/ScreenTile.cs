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
        for (int start = 0; start < pass.CodeLength; start += pass.SegmentLength)
        {
            hits = TLanes.Has32Registers ? Add<TQueries, Four>(pass, list, start) : Add<TQueries, Two>(pass, list, start);
        }

        return hits;
    }

    /// <summary>Adds the segment that starts at some line to the scores.</summary>
    [MethodImpl(Simd.Hot)]
    private static int Add<TQueries, TVectors>(in ScreenPass pass, int* list, nint start)
        where TQueries : unmanaged, ICount
        where TVectors : unmanaged, ICount
    {
        bool isPacked = typeof(TTerm) == typeof(BytePairs) || typeof(TTerm) == typeof(ShortPairs);
        float* queries = pass.Queries + start + (isPacked ? 1 : 0);
        nint stride = pass.CodeLength;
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

        int hits = 0;
        for (nint first = 0; first < Rows; first += TLanes.Count * sizeof(TVectors))
        {
            float* lines = pass.Panel + first + (isPacked ? (start + 1) * Rows : 0);
            var s0 = TileRow<TLanes, float, TVectors>.Load(lines);
            TileRow<TLanes, float, TVectors> s1 = s0, s2 = s0, s3 = s0, s4 = s0, s5 = s0;
            lines += Rows;
            nint i = 0;
            for (nint count = pass.LineCount; i < count; i++, lines += Rows)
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

            // The first segment adds to the seeds, and each other to the scores so far.
            float* scores = pass.Scores + first;
            float* before = start == 0 ? pass.Panel + first : scores;
            nint step = start == 0 ? 0 : Rows;
            float* limits = pass.Limits;
            hits |= Finish(s0, lines, q0 + i, before, scores, limits + list[0]);
            hits |= Finish(s1, lines, q1 + i, before + step, scores + Rows, limits + list[1]) << 1;
            if (sizeof(TQueries) == 6)
            {
                hits |= Finish(s2, lines, q2 + i, before + (2 * step), scores + (2 * Rows), limits + list[2]) << 2;
                hits |= Finish(s3, lines, q3 + i, before + (3 * step), scores + (3 * Rows), limits + list[3]) << 3;
                hits |= Finish(s4, lines, q4 + i, before + (4 * step), scores + (4 * Rows), limits + list[4]) << 4;
                hits |= Finish(s5, lines, q5 + i, before + (5 * step), scores + (5 * Rows), limits + list[5]) << 5;
            }
        }

        return hits;
    }

    [MethodImpl(Simd.Inline)]
    private static int Finish<TVectors>(
        TileRow<TLanes, float, TVectors> sums, float* scales, float* factor, float* before, float* scores, float* limit)
        where TVectors : unmanaged, ICount
    {
        if (typeof(TTerm) == typeof(BytePairs))
        {
            // Multiplying by a pair of ones adds up each lane's two shorts.
            TileRow<TLanes, float, TVectors> halves = sums;
            sums = default;
            sums.Add<ShortPairs>(BitConverter.Int32BitsToSingle(0x10001), halves);
        }

        if (typeof(TTerm) == typeof(BytePairs) || typeof(TTerm) == typeof(ShortPairs))
        {
            sums.Rescale(scales, *factor, before);
        }

        sums.Store(scores);
        return sums.AnyAtMost(*limit);
    }
}

/// <summary>What the tiles of one pass over a panel share.</summary>
internal readonly unsafe struct ScreenPass(PointCode code, float* panel, float* queries, float* limits, float* scores)
{
    /// <summary>The panel's first line, which holds the seeds.</summary>
    public readonly float* Panel = panel;

    /// <summary>The first query's code.</summary>
    public readonly float* Queries = queries;

    /// <summary>Each query's limit.</summary>
    public readonly float* Limits = limits;

    /// <summary>Where a tile leaves its scores.</summary>
    public readonly float* Scores = scores;

    public readonly int CodeLength = code.Length;
    public readonly int SegmentLength = code.SegmentLength;
    public readonly int LineCount = code.Lines;
}
