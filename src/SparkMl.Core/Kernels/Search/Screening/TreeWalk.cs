using System.Numerics;
using System.Runtime.CompilerServices;

namespace SparkMl.Kernels;

/// <summary>Takes a batch of queries through the tree, and screens each panel for those that it could serve.</summary>
/// <remarks>
/// Each query first takes the best rows of its home panel, which gives it a reach. After that it meets a panel only if the box is within
/// that reach, and a row only if its score is, in each code of the plan.
/// </remarks>
internal unsafe struct TreeWalk(QueryBatch batch, CancellationToken cancellation) : IKernel<float>
{
    private const int Rows = KdTree.PanelRows;
    private const int TileQueries = 6;

    private float* _scores;
    private float* _leading;
    private float* _boxLimits;
    private int* _list;
    private float* _guide;

    /// <summary>The squared distances to a box of a vector of queries, whose leading coordinates lie a stride apart.</summary>
    [MethodImpl(Simd.Inline)]
    public static TLanes SquaresToBox<TLanes>(float* coordinates, nint stride, float* box, int dimensions)
        where TLanes : struct, ILanes<TLanes, float>
    {
        TLanes squares = default;
        for (nint dimension = 0; dimension < dimensions; dimension++, coordinates += stride)
        {
            TLanes at = TLanes.Load(coordinates);
            TLanes least = TLanes.Broadcast(box[dimension]);
            TLanes gap = at - TLanes.Min(TLanes.Max(at, least), TLanes.Broadcast(box[KdTree.BoxWidth + dimension]));
            squares = TLanes.MultiplyAdd(gap, gap, squares);
        }

        return squares;
    }

    [MethodImpl(Simd.Hot)]
    public void Run<TLanes>()
        where TLanes : struct, ILanes<TLanes, float>
    {
        float* scores = stackalloc float[(TileQueries * Rows) + Alignment.CacheLine];
        float* guide = stackalloc float[KdTree.BoxWidth];
        fixed (float* leading = batch.Leading, boxLimits = batch.BoxLimits)
        fixed (int* list = batch.List)
        {
            _scores = Alignment.Up(scores);
            _leading = leading;
            _boxLimits = boxLimits;
            _list = list;
            _guide = guide;

            // The batch is sorted by home, so its middle query stands for all in choosing the nearer branch.
            for (int dimension = 0; dimension < KdTree.BoxWidth; dimension++)
            {
                guide[dimension] = leading[(dimension * batch.Stride) + (batch.Count / 2)];
            }

            switch (batch.Tree.Plan.Codes[0].Kind)
            {
                case CodeKind.Bytes:
                    Walk<TLanes, BytePairs>();
                    break;
                case CodeKind.Shorts:
                    Walk<TLanes, ShortPairs>();
                    break;
                default:
                    Walk<TLanes, ProductTerm>();
                    break;
            }
        }

        GC.KeepAlive(batch);
    }

    [MethodImpl(Simd.Inline)]
    private static ulong PlacesAtMost<TLanes>(float* scores, float limit)
        where TLanes : struct, ILanes<TLanes, float>
    {
        ulong places = 0;
        for (int place = 0; place < Rows; place += TLanes.Count)
        {
            places |= TLanes.AtMost(TLanes.Load(scores + place), TLanes.Broadcast(limit)) << place;
        }

        return places;
    }

    /// <summary>A few more than the k best places: those whose scores are at most the k-th lowest of some groups' minima.</summary>
    [MethodImpl(Simd.Hot)]
    private static ulong BestPlaces<TLanes>(float* scores, int k)
        where TLanes : struct, ILanes<TLanes, float>
    {
        const int Groups = 16;
        float* minima = stackalloc float[Groups];
        for (int group = 0; group < Groups; group += TLanes.Count)
        {
            TLanes least = TLanes.Load(scores + group);
            for (int place = group + Groups; place < Rows; place += Groups)
            {
                least = TLanes.Min(least, TLanes.Load(scores + place));
            }

            least.Store(minima + group);
        }

        // If ties or a large k leave no minimum with that rank, all places are taken.
        float limit = float.MaxValue;
        for (int group = 0; group < Groups; group++)
        {
            int rank = 0;
            for (int other = 0; other < Groups; other += TLanes.Count)
            {
                rank += BitOperations.PopCount(TLanes.AtMost(TLanes.Load(minima + other), TLanes.Broadcast(minima[group])));
            }

            limit = rank == k ? minima[group] : limit;
        }

        return PlacesAtMost<TLanes>(scores, Math.Min(limit, float.MaxValue));
    }

    [MethodImpl(Simd.Hot)]
    private readonly void Walk<TLanes, TTerm>()
        where TLanes : struct, ILanes<TLanes, float>
        where TTerm : struct, ITerm
    {
        int[] homes = batch.Homes;
        for (int query = 0, listed = 0; query < batch.Count; query++)
        {
            _list[listed++] = query;
            if (query + 1 == batch.Count || homes[query + 1] != homes[query])
            {
                if (homes[query] >= 0)
                {
                    Screen<TLanes, TTerm>(homes[query], batch.Stages.Length - 1, listed, isStart: true);
                }

                listed = 0;
            }
        }

        Visit<TLanes, TTerm>(batch.Tree.Root);
    }

    [MethodImpl(Simd.Hot)]
    private readonly void Visit<TLanes, TTerm>(TreeNode node)
        where TLanes : struct, ILanes<TLanes, float>
        where TTerm : struct, ITerm
    {
        KdTree tree = batch.Tree;
        int listed = ListNearBox<TLanes>(node);
        if (listed == 0)
        {
            return;
        }

        if (node.IsLeaf)
        {
            cancellation.ThrowIfCancellationRequested();
            for (int stage = 0; stage < batch.Stages.Length && listed > 0; stage++)
            {
                listed = Screen<TLanes, TTerm>(node.FirstPanel, stage, listed, isStart: false);
            }

            return;
        }

        bool leftFirst = tree.LeansLeft(node, new ReadOnlySpan<float>(_guide, KdTree.BoxWidth));
        Visit<TLanes, TTerm>(leftFirst ? node.Left : node.Right);
        Visit<TLanes, TTerm>(leftFirst ? node.Right : node.Left);
    }

    /// <summary>Lists the queries within reach of a leaf's box. For a branch, tells only if there is any.</summary>
    [MethodImpl(Simd.Hot)]
    private readonly int ListNearBox<TLanes>(TreeNode node)
        where TLanes : struct, ILanes<TLanes, float>
    {
        int dimensions = Math.Min(batch.Tree.Plan.Space.Dimensions, KdTree.BoxWidth);
        nint stride = batch.Stride;
        int count = batch.Count;
        int* list = _list;
        fixed (float* box = batch.Tree.Box(node))
        fixed (int* positions = SetBits.Table)
        {
            for (int first = 0; first < count; first += TLanes.Count)
            {
                TLanes squares = SquaresToBox<TLanes>(_leading + first, stride, box, dimensions);
                ulong near = TLanes.AtMost(squares, TLanes.Load(_boxLimits + first));
                if (!node.IsLeaf && near != 0)
                {
                    return 1;
                }

                list = SetBits.Append(list, positions, near, first);
                if (TLanes.Count > 8)
                {
                    list = SetBits.Append(list, positions, near >> 8, first + 8);
                }
            }
        }

        return (int)(list - _list);
    }

    /// <summary>Scores a panel for the listed queries. An early stage shortens the list; the last one offers rows to them.</summary>
    [MethodImpl(Simd.Hot)]
    private readonly int Screen<TLanes, TTerm>(int panel, int stage, int listed, bool isStart)
        where TLanes : struct, ILanes<TLanes, float>
        where TTerm : struct, ITerm
    {
        bool isLast = stage == batch.Stages.Length - 1;

        // A short last tile reads one place beyond the list. Any query will do there, as its bit is masked off.
        int* list = _list;
        list[listed] = 0;
        int kept = 0;
        fixed (float* lines = batch.Tree.Panel(panel, stage), points = batch.Stages[stage].Points, limits = batch.Stages[stage].Limits)
        {
            var pass = new ScreenPass(batch.Tree.Plan.Codes[stage], lines, points, limits, _scores);
            for (int first = 0, taken; first < listed; first += taken)
            {
                bool wide = listed - first >= TileQueries - 1;
                int hits = wide
                    ? ScreenTile<TLanes, TTerm>.Run<Six>(pass, list + first)
                    : ScreenTile<TLanes, TTerm>.Run<Two>(pass, list + first);
                taken = Math.Min(wide ? TileQueries : 2, listed - first);
                for (int i = 0; !isLast && i < taken; i++)
                {
                    list[kept] = list[first + i];
                    kept += (hits >> i) & 1;
                }

                for (hits &= isLast ? (1 << taken) - 1 : 0; hits != 0; hits &= hits - 1)
                {
                    int i = BitOperations.TrailingZeroCount(hits);
                    Take<TLanes>(list[first + i], panel, _scores + (i * Rows), limits[list[first + i]], isStart);
                }
            }
        }

        batch.OfferWanted(panel);
        return kept;
    }

    [MethodImpl(Simd.Inline)]
    private readonly void Take<TLanes>(int query, int panel, float* scores, float limit, bool isStart)
        where TLanes : struct, ILanes<TLanes, float>
    {
        ulong places;
        if (isStart)
        {
            places = BestPlaces<TLanes>(scores, batch.K);
            batch.SeenAtHome[query] = places;
        }
        else
        {
            places = PlacesAtMost<TLanes>(scores, limit) & ~(batch.Homes[query] == panel ? batch.SeenAtHome[query] : 0);
        }

        batch.Want(query, panel, places);
    }
}
