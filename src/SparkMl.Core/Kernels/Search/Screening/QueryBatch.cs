using System.Numerics;
using System.Runtime.CompilerServices;

namespace SparkMl.Kernels;

/// <summary>Queries that walk a <see cref="KdTree" /> together, laid out as its kernels read them. Reused from batch to batch.</summary>
internal sealed class QueryBatch
{
    private const int WidestVector = 16;
    private const int QueriesAhead = 4;
    private const int Rows = KdTree.PanelRows;

    private readonly NumericColumn _rows;
    private readonly ScreenPlan _plan;
    private readonly double[] _scratch;

    // Each query's point, and last that of the row being offered.
    private readonly AlignedArray<float> _points;

    // The queries that wait for each place of the current panel: every place's first, then every place's second, and so on.
    private readonly int[] _waiting;
    private readonly int[] _waitingCounts = new int[Rows];
    private ulong _wanted;

    public QueryBatch(KdTree tree, NumericColumn rows, Distance distance, int k, int capacity)
    {
        Tree = tree;
        K = k;
        Stride = Alignment.RoundUp(capacity, WidestVector);
        _rows = rows;
        _plan = tree.Plan;
        Candidates = new CandidateList[capacity];
        for (int query = 0; query < capacity; query++)
        {
            Candidates[query] = new CandidateList(rows, distance, _plan.Space.Margins, k);
        }

        Stages = Array.ConvertAll(_plan.Codes, code => new CodedQueries(code, _plan.Space.Margins, capacity));
        Leading = new float[Stride * KdTree.BoxWidth];
        BoxLimits = new float[Stride];
        Homes = new int[capacity];
        SeenAtHome = new ulong[capacity];
        List = new int[Stride + WidestVector];
        _points = new AlignedArray<float>((capacity + 1L) * _plan.Space.Stride);
        _scratch = new double[(Distance.RowsAtOnce + 1) * rows.Width];
        _waiting = GC.AllocateUninitializedArray<int>(capacity * Rows);
    }

    public KdTree Tree { get; }

    public int K { get; }

    public int Count { get; private set; }

    /// <summary>The capacity, rounded up to whole vectors.</summary>
    public int Stride { get; }

    public CandidateList[] Candidates { get; }

    /// <summary>The queries in each of the plan's codes.</summary>
    public CodedQueries[] Stages { get; }

    /// <summary>The leading coordinates, dimension after dimension.</summary>
    public float[] Leading { get; }

    /// <summary>Each query's highest squared distance of interest to a box.</summary>
    public float[] BoxLimits { get; }

    /// <summary>Each query's home panel, or -1 for a query that has no point.</summary>
    public int[] Homes { get; }

    /// <summary>The places of its home panel that each query took before the walk.</summary>
    public ulong[] SeenAtHome { get; }

    /// <summary>Room for a list of query numbers.</summary>
    public int[] List { get; }

    /// <summary>Finds the candidates of some queries.</summary>
    /// <param name="queries">All queries.</param>
    /// <param name="chosen">Those of this batch.</param>
    /// <param name="radii">For each of all queries, a distance beyond which rows may be left out; or null.</param>
    /// <param name="cpu">The vector width and the token.</param>
    [MethodImpl(Simd.Hot)]
    public void Search(NumericColumn queries, ReadOnlySpan<int> chosen, double[]? radii, Cpu cpu)
    {
        Start(queries, chosen);
        for (int query = 0; radii is not null && query < Count; query++)
        {
            if (Homes[query] >= 0)
            {
                Candidates[query].Narrow(_plan.Space.Gap(radii[chosen[query]]));
                Limit(query, Candidates[query].Reach);
            }
        }

        if (Tree.RowNumbers.Length > 0)
        {
            var walk = new TreeWalk(this, cpu.Cancellation);
            Simd.Run<TreeWalk, float>(cpu.Width, ref walk);
        }

        for (int query = 0; query < Count; query++)
        {
            cpu.Cancellation.ThrowIfCancellationRequested();
            if (Tree.Unindexed.Length > 0)
            {
                Candidates[query].Measure(Tree.Unindexed, _scratch);
            }

            if (Homes[query] < 0)
            {
                Candidates[query].Measure(Tree.RowNumbers, _scratch);
            }
        }
    }

    /// <summary>Asks for the rows that finishing a query will measure.</summary>
    [MethodImpl(Simd.Inline)]
    public void Prefetch(int query) => Candidates[query].Prefetch();

    /// <inheritdoc cref="CandidateList.TryFinish" />
    [MethodImpl(Simd.Inline)]
    public bool TryFinish(int query, Span<int> neighbors, Span<double> distances) =>
        Candidates[query].TryFinish(neighbors, distances, _scratch);

    /// <summary>Lays out some queries, with every row within their reach.</summary>
    [MethodImpl(Simd.Hot)]
    public void Start(NumericColumn queries, ReadOnlySpan<int> chosen)
    {
        Count = chosen.Length;

        // No box meets this limit.
        BoxLimits.AsSpan().Fill(-1);
        using var coder = new PanelCoder(_plan);
        using var room = new Rented<float>(Rows * KdTree.BoxWidth);
        for (int first = 0; first < Count; first += Rows)
        {
            int end = Math.Min(first + Rows, Count);
            for (int query = first; query < end; query++)
            {
                queries.Prefetch(chosen[Math.Min(query + QueriesAhead, Count - 1)]);
                _plan.Space.Embed(queries, chosen[query], Point(query), _scratch);
                Candidates[query].Start(queries, chosen[query], _plan.Space.Admit(Point(query)));
            }

            ReadOnlySpan<float> points = _points.Span[(first * _plan.Space.Stride)..(end * _plan.Space.Stride)];
            ReadOnlySpan<float> leading = _plan.Leading.Apply(points, room.Span);
            for (int query = first; query < end; query++)
            {
                Place(query, leading.Slice((query - first) * KdTree.BoxWidth, KdTree.BoxWidth));
            }

            coder.Take(points);
            foreach (CodedQueries stage in Stages)
            {
                stage.Write(coder, first, end - first);
            }
        }
    }

    /// <summary>Notes the places of a panel that passed a query's screen, and asks for their rows.</summary>
    [MethodImpl(Simd.Hot)]
    public void Want(int query, int panel, ulong places)
    {
        for (ulong fresh = places & ~_wanted; fresh != 0; fresh &= fresh - 1)
        {
            _rows.Prefetch(Tree.RowNumbers[(panel * Rows) + BitOperations.TrailingZeroCount(fresh)]);
        }

        _wanted |= places;
        for (; places != 0; places &= places - 1)
        {
            int place = BitOperations.TrailingZeroCount(places);
            _waiting[(_waitingCounts[place]++ * Rows) + place] = query;
        }
    }

    /// <summary>Makes the point of each wanted row once, and offers it to the queries that wait for it.</summary>
    [MethodImpl(Simd.Hot)]
    public void OfferWanted(int panel)
    {
        ScreenSpace space = _plan.Space;
        Span<float> points = _points.Span;
        Span<float> rowPoint = points[^space.Stride..];
        for (; _wanted != 0; _wanted &= _wanted - 1)
        {
            int place = BitOperations.TrailingZeroCount(_wanted);
            int row = Tree.RowNumbers[(panel * Rows) + place];
            space.Embed(_rows, row, rowPoint, _scratch);
            for (int turn = 0; turn < _waitingCounts[place]; turn++)
            {
                int query = _waiting[(turn * Rows) + place];
                if (Candidates[query].Offer(row, space.Estimate(points[(query * space.Stride)..], rowPoint), _scratch))
                {
                    Limit(query, Candidates[query].Reach);
                }
            }

            _waitingCounts[place] = 0;
        }
    }

    /// <summary>Sets a query's limits so that every row whose point lies within reach meets them.</summary>
    [MethodImpl(Simd.Inline)]
    public void Limit(int query, double reach)
    {
        ScreenMargins margins = _plan.Space.Margins;
        double length = Candidates[query].Length;
        foreach (CodedQueries stage in Stages)
        {
            stage.Limit(query, ScreenMargins.Projected(reach, length, _plan.Coded));
        }

        BoxLimits[query] = margins.SquareLimit(ScreenMargins.Projected(reach, length, _plan.Leading));
    }

    [MethodImpl(Simd.Inline)]
    private Span<float> Point(int query) => _points.Span.Slice(query * _plan.Space.Stride, _plan.Space.Stride);

    [MethodImpl(Simd.Hot)]
    private void Place(int query, ReadOnlySpan<float> leading)
    {
        for (int dimension = 0; dimension < leading.Length; dimension++)
        {
            Leading[(dimension * Stride) + query] = leading[dimension];
        }

        Homes[query] = -1;
        SeenAtHome[query] = 0;
        if (!double.IsNaN(Candidates[query].Length))
        {
            Homes[query] = Tree.HomePanel(leading);
            BoxLimits[query] = float.MaxValue;
        }
    }
}
