using System.Numerics;
using System.Runtime.CompilerServices;

namespace SparkMl.Kernels;

/// <summary>A batch of queries that go down a <see cref="BoxTree" /> together. Reused from batch to batch.</summary>
/// <remarks>
/// Rounding keeps the order of sums, so neither a score's first dimensions nor the score of a box's nearest corner exceed the whole score.
/// </remarks>
internal sealed unsafe class BoxWalk<TOperator> : IKernel<float>
    where TOperator : struct, IDistanceOperator
{
    private const int Fan = BoxTree.Fan;
    private const int Vectors = FourScores<ScalarLane<float>>.Vectors;
    private const int LeastStep = 8;
    private const int MostStep = 64;

    // Their unfinished scores stay in the first cache.
    private const int QueriesAtOnce = 32;

    private readonly BoxTree _tree;
    private readonly TOperator _operation;
    private readonly int _width;
    private readonly int _firstPanels;
    private readonly float[] _points;
    private readonly ScoreLimit[] _limits;
    private readonly float[] _limitsInPanel = new float[QueriesAtOnce];
    private readonly int[] _homes;
    private readonly int[][] _visitors;
    private readonly ulong[][] _wanted;
    private readonly AlignedArray<float> _scores;
    private CancellationToken _cancellation;
    private int _count;
    private int _firstStep = LeastStep;

    public BoxWalk(BoxTree tree, Distance distance, TOperator operation, int k, int capacity)
    {
        _tree = tree;
        _operation = operation;
        _width = tree.Rows.Width;
        _firstPanels = (int)BitOperations.RoundUpToPowerOf2((uint)(1 + (2L * k / Fan)));
        _points = new float[capacity * _width];
        _limits = new ScoreLimit[capacity];
        _homes = new int[capacity];
        _scores = new AlignedArray<float>(Math.Min(capacity, QueriesAtOnce) * Fan);
        _visitors = new int[tree.Height + 1][];
        _wanted = new ulong[tree.Height + 1][];
        for (int level = 0; level <= tree.Height; level++)
        {
            _visitors[level] = new int[capacity];
            _wanted[level] = new ulong[capacity];
        }

        var scratch = new double[Distance.RowsAtOnce * _width];
        Shortlists = new Shortlist<TOperator>[capacity];
        for (int query = 0; query < capacity; query++)
        {
            Shortlists[query] = new Shortlist<TOperator>(tree, distance, operation, k, scratch);
        }
    }

    public Shortlist<TOperator>[] Shortlists { get; }

    /// <summary>Fills the first so many shortlists, whose queries are in place.</summary>
    public void Search(int count, Cpu cpu)
    {
        _count = count;
        _cancellation = cpu.Cancellation;
        BoxWalk<TOperator> walk = this;
        Simd.Run<BoxWalk<TOperator>, float>(cpu.Width, ref walk);
    }

    [MethodImpl(Simd.Hot)]
    public void Run<TLanes>()
        where TLanes : struct, ILanes<TLanes, float>
    {
        Span<int> all = _visitors[_tree.Height].AsSpan(0, _count);
        for (int query = 0; query < all.Length; query++)
        {
            Span<float> point = _points.AsSpan(query * _width, _width);
            Shortlists[query].Start(point);
            all[query] = query;
            _limits[query] = Shortlists[query].Limit;
            _homes[query] = _tree.Order.HomeOf(point);

            // The panels around its home give it a tight limit for all others.
            int first = _homes[query] & -_firstPanels;
            for (int panel = first; panel < Math.Min(first + _firstPanels, _tree.Order.PanelCount); panel++)
            {
                Score<TLanes>(panel, all.Slice(query, 1));
            }

            Shortlists[query].Prune();
            _limits[query] = Shortlists[query].Limit;
        }

        Visit<TLanes>(_tree.Height, node: 0, all);
    }

    [MethodImpl(Simd.Inline)]
    private static TLanes Nearest<TLanes>(TLanes value, float* lows)
        where TLanes : struct, ILanes<TLanes, float> => TLanes.Min(TLanes.Max(value, TLanes.Load(lows)), TLanes.Load(lows + Fan));

    [MethodImpl(Simd.Inline)]
    private static ulong LowBits(int count) => ulong.MaxValue >> (Fan - count);

    [MethodImpl(Simd.Hot)]
    private void Visit<TLanes>(int level, int node, ReadOnlySpan<int> queries)
        where TLanes : struct, ILanes<TLanes, float>
    {
        Span<ulong> wanted = _wanted[level].AsSpan(0, queries.Length);
        ulong wantedByAny = 0;
        for (int i = 0; i < queries.Length; i++)
        {
            wanted[i] = FindNearChildren<TLanes>(level, node, queries[i]) & ~(level == 1 ? FirstPanelsIn(node, queries[i]) : 0);
            wantedByAny |= wanted[i];
        }

        // Flipping ever higher bits of a number leads ever farther from it in the tree.
        int home = (_homes[queries[queries.Length / 2]] >> (BoxTree.FanBits * (level - 1))) % Fan;
        Span<int> visitors = _visitors[level - 1];
        for (int turn = 0; wantedByAny != 0; turn++)
        {
            int child = home ^ turn;
            if (((wantedByAny >> child) & 1) == 0)
            {
                continue;
            }

            wantedByAny ^= 1UL << child;
            int count = 0;
            for (int i = 0; i < queries.Length; i++)
            {
                visitors[count] = queries[i];
                count += (int)(wanted[i] >> child) & 1;
            }

            if (level > 1)
            {
                Visit<TLanes>(level - 1, (node * Fan) + child, visitors[..count]);
                continue;
            }

            for (int first = 0; first < count; first += QueriesAtOnce)
            {
                Score<TLanes>((node * Fan) + child, visitors[first..Math.Min(first + QueriesAtOnce, count)]);
            }
        }
    }

    // A bit for each of a node's panels that a query has seen at its start.
    [MethodImpl(Simd.Inline)]
    private ulong FirstPanelsIn(int node, int query)
    {
        int first = _homes[query] & -_firstPanels;
        bool overlaps = first < (node + 1) * Fan && node * Fan < first + _firstPanels;
        return overlaps ? LowBits(Math.Min(_firstPanels, Fan)) << (first % Fan) : 0;
    }

    [MethodImpl(Simd.Hot)]
    private ulong FindNearChildren<TLanes>(int level, int node, int query)
        where TLanes : struct, ILanes<TLanes, float>
    {
        TOperator operation = _operation;
        ReadOnlySpan<float> point = _points.AsSpan(query * _width, _tree.BoxDimensions);
        int children = _tree.ChildrenOf(level, node);
        ulong near = 0;
        fixed (float* boxes = _tree.Boxes(level, node))
        fixed (int* positions = _tree.Space.Positions)
        {
            for (int first = 0; first < children; first += Vectors * TLanes.Count)
            {
                FourScores<TLanes> scores = default;
                float* lows = boxes + first;
                for (int i = 0; i < point.Length; i++, lows += 2 * Fan)
                {
                    var a = TLanes.Broadcast(point[i]);
                    TLanes b0 = Nearest(a, lows);
                    TLanes b1 = Nearest(a, lows + TLanes.Count);
                    TLanes b2 = Nearest(a, lows + (2 * TLanes.Count));
                    TLanes b3 = Nearest(a, lows + (3 * TLanes.Count));
                    scores.Add(operation, a, b0, b1, b2, b3, positions[i]);
                }

                near |= scores.AtMost(_limits[query].Highest) << first;
            }
        }

        return near & LowBits(children);
    }

    // Scores grow in steps of some dimensions. A query drops out once all its scores in a part of the panel are past its limit.
    [MethodImpl(Simd.Hot)]
    private void Score<TLanes>(int panel, ReadOnlySpan<int> queries)
        where TLanes : struct, ILanes<TLanes, float>
    {
        _cancellation.ThrowIfCancellationRequested();
        int lowestRow = _tree.LowestRows[panel];
        for (int place = 0; place < queries.Length; place++)
        {
            _limitsInPanel[place] = _limits[queries[place]].From(lowestRow);
        }

        int rows = _tree.ChildrenOf(level: 0, panel);
        int partRows = Vectors * TLanes.Count;
        for (int first = 0; first < rows; first += partRows)
        {
            ReadOnlySpan<float> part = _tree.Panel(panel)[first..];
            int done = EndOfStep(0, _firstStep);
            ulong running = Advance<TLanes>(part, 0, done, queries, LowBits(queries.Length));
            AdaptFirstStep(queries.Length, BitOperations.PopCount(running));
            while (done < _width && running != 0)
            {
                int end = EndOfStep(done, Math.Clamp(done / 3, LeastStep, MostStep));
                running = Advance<TLanes>(part, done, end, queries, running);
                done = end;
            }

            for (; running != 0; running &= running - 1)
            {
                int place = BitOperations.TrailingZeroCount(running);
                int query = queries[place];
                float* scores = _scores.Pointer + (place * partRows);
                ulong places = new FourScores<TLanes>(scores).AtMost(_limitsInPanel[place]);
                Shortlists[query].Offer(panel, first, places & LowBits(rows - first), new ReadOnlySpan<float>(scores, partRows));
                _limits[query] = Shortlists[query].Limit;
                _limitsInPanel[place] = _limits[query].From(lowestRow);
            }
        }
    }

    [MethodImpl(Simd.Inline)]
    private int EndOfStep(int start, int step) => start + step + (LeastStep / 2) > _width ? _width : start + step;

    // A check at which hardly any query drops out is wasted, and one at which most do could have come earlier.
    [MethodImpl(Simd.Inline)]
    private void AdaptFirstStep(int started, int kept)
    {
        int change = 2 * kept > started ? 1 : -1;
        _firstStep = Math.Clamp(_firstStep + change, LeastStep, Math.Max(LeastStep, _width));
    }

    /// <summary>Adds some dimensions to the running queries' scores, two queries at a time, and returns those that run on.</summary>
    [MethodImpl(Simd.Hot)]
    private ulong Advance<TLanes>(ReadOnlySpan<float> part, nint start, nint end, ReadOnlySpan<int> queries, ulong running)
        where TLanes : struct, ILanes<TLanes, float>
    {
        TOperator operation = _operation;
        float* scores = _scores.Pointer;
        nint partRows = Vectors * TLanes.Count;
        ulong kept = 0;
        fixed (float* values = part, points = _points, limits = _limitsInPanel)
        fixed (int* positions = _tree.Space.Positions)
        {
            while (running != 0)
            {
                // An odd one out is its own partner.
                int place = BitOperations.TrailingZeroCount(running);
                running &= running - 1;
                int partnerPlace = running == 0 ? place : BitOperations.TrailingZeroCount(running);
                running &= running - 1;
                FourScores<TLanes> first = default;
                FourScores<TLanes> second = default;
                if (start > 0)
                {
                    first = new FourScores<TLanes>(scores + (place * partRows));
                    second = new FourScores<TLanes>(scores + (partnerPlace * partRows));
                }

                float* firstPoint = points + (queries[place] * _width);
                float* secondPoint = points + (queries[partnerPlace] * _width);
                float* rows = values + (start * Fan);
                for (nint i = start; i < end; i++, rows += Fan)
                {
                    var b0 = TLanes.Load(rows);
                    var b1 = TLanes.Load(rows + TLanes.Count);
                    var b2 = TLanes.Load(rows + (2 * TLanes.Count));
                    var b3 = TLanes.Load(rows + (3 * TLanes.Count));
                    int position = positions[i];
                    first.Add(operation, TLanes.Broadcast(firstPoint[i]), b0, b1, b2, b3, position);
                    second.Add(operation, TLanes.Broadcast(secondPoint[i]), b0, b1, b2, b3, position);
                }

                first.Store(scores + (place * partRows));
                second.Store(scores + (partnerPlace * partRows));
                kept |= (first.AnyAtMost(limits[place]) ? 1UL : 0) << place;
                kept |= (second.AnyAtMost(limits[partnerPlace]) ? 1UL : 0) << partnerPlace;
            }
        }

        return kept;
    }
}
