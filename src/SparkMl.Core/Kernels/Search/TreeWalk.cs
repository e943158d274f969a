using System.Numerics;
using System.Runtime.CompilerServices;

namespace SparkMl.Kernels;

/// <summary>Takes a batch of queries through the tree, and screens each panel for those that it could serve.</summary>
/// <remarks>
/// Each query first sees its home panel, which gives it a tight limit. After that three bounds follow each other, each on the
/// queries that passed the one before: the panel's box, the head dimensions with the tails' lengths, and all dimensions.
/// </remarks>
internal unsafe struct TreeWalk(QueryBatch batch, CancellationToken cancellation) : IKernel<float>
{
    private const int Rows = KdTree.PanelRows;
    private const int TileQueries = 6;

    private float* _points;
    private float* _leading;
    private float* _limits;
    private float* _boxLimits;
    private int* _list;
    private float* _scores;
    private float* _guide;

    [MethodImpl(Simd.Hot)]
    public void Run<TLanes>()
        where TLanes : struct, ILanes<TLanes, float>
    {
        int boxDimensions = batch.Tree.Space.BoxDimensions;
        float* scores = stackalloc float[(TileQueries * Rows) + Alignment.CacheLine];
        float* guide = stackalloc float[boxDimensions];
        fixed (float* points = batch.Points, leading = batch.Leading, limits = batch.Limits, boxLimits = batch.BoxLimits)
        fixed (int* list = batch.List)
        {
            _points = points;
            _leading = leading;
            _limits = limits;
            _boxLimits = boxLimits;
            _list = list;
            _scores = Alignment.Up(scores);
            _guide = guide;

            // The batch is sorted by home, so its middle query stands for all in choosing the nearer branch.
            for (int dimension = 0; dimension < boxDimensions; dimension++)
            {
                guide[dimension] = leading[(dimension * batch.Stride) + (batch.Count / 2)];
            }

            if (batch.Tree.Space.Code.IsPacked)
            {
                VisitHomes<TLanes, ShortPairs>();
                Visit<TLanes, ShortPairs>(batch.Tree.Root);
            }
            else if (batch.Tree.Space.IsSquared)
            {
                VisitHomes<TLanes, ProductTerm>();
                Visit<TLanes, ProductTerm>(batch.Tree.Root);
            }
            else
            {
                VisitHomes<TLanes, DifferenceTerm>();
                Visit<TLanes, DifferenceTerm>(batch.Tree.Root);
            }
        }

        GC.KeepAlive(batch);
    }

    [MethodImpl(Simd.Hot)]
    private readonly void VisitHomes<TLanes, TTerm>()
        where TLanes : struct, ILanes<TLanes, float>
        where TTerm : struct, ITerm
    {
        float[] homes = batch.Homes;
        for (int query = 0, listed = 0; query < batch.Count; query++)
        {
            _list[listed++] = query;
            if (query + 1 == batch.Count || homes[query + 1] != homes[query])
            {
                if (homes[query] >= 0)
                {
                    Screen<TLanes, TTerm>((int)homes[query], listed, headOnly: false);
                }

                listed = 0;
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private readonly void Visit<TLanes, TTerm>(TreeNode node)
        where TLanes : struct, ILanes<TLanes, float>
        where TTerm : struct, ITerm
    {
        KdTree tree = batch.Tree;
        int listed = ListNearBox<TLanes, TTerm>(node);
        if (listed == 0)
        {
            return;
        }

        if (node.IsLeaf)
        {
            cancellation.ThrowIfCancellationRequested();
            if (tree.Space.HeadDimensions > 0)
            {
                listed = Screen<TLanes, TTerm>(node.FirstPanel, listed, headOnly: true);
            }

            Screen<TLanes, TTerm>(node.FirstPanel, listed, headOnly: false);
            return;
        }

        bool leftFirst = tree.LeansLeft(node, new ReadOnlySpan<float>(_guide, tree.Space.BoxDimensions));
        Visit<TLanes, TTerm>(leftFirst ? node.Left : node.Right);
        Visit<TLanes, TTerm>(leftFirst ? node.Right : node.Left);
    }

    /// <summary>Lists the queries within reach of a leaf's box that have not seen it. For a branch, tells only if there is any.</summary>
    [MethodImpl(Simd.Hot)]
    private readonly int ListNearBox<TLanes, TTerm>(TreeNode node)
        where TLanes : struct, ILanes<TLanes, float>
        where TTerm : struct, ITerm
    {
        int dimensions = batch.Tree.Space.BoxDimensions;
        nint stride = batch.Stride;
        int count = batch.Count;
        int* list = _list;
        TLanes panel = TLanes.Broadcast(node.FirstPanel);
        TLanes one = TLanes.Broadcast(1);
        fixed (float* box = batch.Tree.Box(node), homes = batch.Homes)
        fixed (int* positions = SetBits.Table)
        {
            for (int first = 0; first < count; first += TLanes.Count)
            {
                TLanes measure = default;
                float* coordinates = _leading + first;
                for (int dimension = 0; dimension < dimensions; dimension++, coordinates += stride)
                {
                    TLanes at = TLanes.Load(coordinates);
                    TLanes gap =
                        at - TLanes.Min(TLanes.Max(at, TLanes.Broadcast(box[dimension])), TLanes.Broadcast(box[dimensions + dimension]));
                    measure = typeof(TTerm) == typeof(DifferenceTerm) ? measure + TLanes.Abs(gap) : TLanes.MultiplyAdd(gap, gap, measure);
                }

                ulong near = TLanes.AtMost(measure, TLanes.Load(_boxLimits + first));
                if (!node.IsLeaf && near != 0)
                {
                    return 1;
                }

                near &= TLanes.AtMost(one, TLanes.Abs(TLanes.Load(homes + first) - panel));
                list = SetBits.Append(list, positions, near, first);
                if (TLanes.Count > 8)
                {
                    list = SetBits.Append(list, positions, near >> 8, first + 8);
                }
            }
        }

        return (int)(list - _list);
    }

    /// <summary>Scores a panel for the listed queries. The head pass shortens the list; the full pass offers rows to them.</summary>
    [MethodImpl(Simd.Hot)]
    private readonly int Screen<TLanes, TTerm>(int panel, int listed, bool headOnly)
        where TLanes : struct, ILanes<TLanes, float>
        where TTerm : struct, ITerm
    {
        KdTree tree = batch.Tree;
        float* seeds = tree.Panels.Pointer + ((nint)panel * tree.PanelLength);
        PointCode code = tree.Space.Code;
        int skipTail = headOnly ? 0 : 1;
        var pass = new ScreenPass
        {
            Seeds = seeds,
            Lines = seeds + ((1 + skipTail) * Rows),
            LineCount = headOnly ? code.Lines(tree.Space.HeadDimensions) + 1 : code.Lines(code.Dimensions),
            ScaleLine = code.Length - 1 - skipTail,
            Queries = _points + skipTail,
            QueryStride = batch.PointLength,
            Limits = _limits,
            Scores = headOnly ? null : _scores,
        };

        // A short last tile reads one place beyond the list. Any query will do there, as its bit is masked off.
        int* list = _list;
        list[listed] = 0;
        int kept = 0;
        for (int first = 0, taken; first < listed; first += taken)
        {
            bool wide = listed - first >= TileQueries - 1;
            int hits = wide
                ? ScreenTile<TLanes, TTerm>.Run<Six>(pass, list + first)
                : ScreenTile<TLanes, TTerm>.Run<Two>(pass, list + first);
            taken = Math.Min(wide ? TileQueries : 2, listed - first);
            if (headOnly)
            {
                for (int i = 0; i < taken; i++)
                {
                    list[kept] = list[first + i];
                    kept += (hits >> i) & 1;
                }

                continue;
            }

            for (hits &= (1 << taken) - 1; hits != 0; hits &= hits - 1)
            {
                int i = BitOperations.TrailingZeroCount(hits);
                Offer<TLanes>(list[first + i], panel, _scores + (i * Rows), seeds);
            }
        }

        return kept;
    }

    [MethodImpl(Simd.Inline)]
    private readonly void Offer<TLanes>(int query, int panel, float* scores, float* seeds)
        where TLanes : struct, ILanes<TLanes, float>
    {
        ulong places = 0;
        TLanes limit = TLanes.Broadcast(_limits[query]);
        for (int place = 0; place < Rows; place += TLanes.Count)
        {
            places |= TLanes.AtMost(TLanes.Load(scores + place), limit) << place;
        }

        batch.Offer(query, panel, places, new ReadOnlySpan<float>(scores, Rows), new ReadOnlySpan<float>(seeds, Rows));
    }
}
