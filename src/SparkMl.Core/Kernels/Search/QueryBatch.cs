using System.Numerics;
using System.Runtime.CompilerServices;

namespace SparkMl.Kernels;

/// <summary>Queries that walk a <see cref="KdTree" /> together, laid out as its kernels read them. Reused from batch to batch.</summary>
internal sealed class QueryBatch
{
    private const int WidestVector = 16;

    private readonly double[] _sizes;
    private readonly double[] _scratch;
    private readonly float[] _point;

    public QueryBatch(KdTree tree, NumericColumn rows, Distance distance, int k, int capacity)
    {
        Tree = tree;
        Stride = Alignment.RoundUp(capacity, WidestVector);
        Candidates = new CandidateList[capacity];
        for (int query = 0; query < capacity; query++)
        {
            Candidates[query] = new CandidateList(rows, distance, k);
        }

        Points = new float[capacity * PointLength];
        Leading = new float[Stride * tree.Space.BoxDimensions];
        Limits = new float[Stride];
        BoxLimits = new float[Stride];
        Homes = new float[Stride];
        List = new int[Stride + WidestVector];
        _sizes = new double[capacity];
        _scratch = new double[rows.Width];
        _point = new float[rows.Width + 1];
    }

    public KdTree Tree { get; }

    public int Count { get; private set; }

    public int PointLength => Tree.Space.Code.Length;

    /// <summary>The capacity, rounded up to whole vectors.</summary>
    public int Stride { get; }

    public CandidateList[] Candidates { get; }

    /// <summary>The coded points, query after query. For the squared measure they are doubled and negated, as in |r|² - 2 q·r.</summary>
    public float[] Points { get; }

    /// <summary>The leading coordinates, dimension after dimension.</summary>
    public float[] Leading { get; }

    /// <summary>Each query's highest score of interest.</summary>
    public float[] Limits { get; }

    /// <summary>Each query's highest measure of interest to a box.</summary>
    public float[] BoxLimits { get; }

    /// <summary>
    /// Each query's home panel, or -1 for a query that has no point. Floats hold them exactly, and compare in the same lanes.
    /// </summary>
    public float[] Homes { get; }

    /// <summary>Room for a list of query numbers.</summary>
    public int[] List { get; }

    /// <summary>Finds the neighbours of the first <paramref name="count" /> candidate lists' queries.</summary>
    [MethodImpl(Simd.Hot)]
    public void Search(int count, Cpu cpu)
    {
        Count = count;
        for (int query = 0; query < Stride; query++)
        {
            // No score and no box meets these limits.
            Limits[query] = float.NegativeInfinity;
            BoxLimits[query] = -1;
            Homes[query] = -1;
            if (query < count)
            {
                Start(query);
            }
        }

        if (Tree.RowNumbers.Length > 0)
        {
            var walk = new TreeWalk(this, cpu.Cancellation);
            Simd.Run<TreeWalk, float>(cpu.Width, ref walk);
        }

        for (int query = 0; query < count; query++)
        {
            cpu.Cancellation.ThrowIfCancellationRequested();
            MeasureAll(query, Tree.Unindexed);
            if (Homes[query] < 0)
            {
                MeasureAll(query, Tree.RowNumbers);
            }
        }
    }

    /// <summary>Asks for the rows that finishing a query will measure.</summary>
    public void Prefetch(int query) => Candidates[query].Prefetch();

    public void Finish(int query, Span<int> neighbors, Span<double> distances) => Candidates[query].Finish(neighbors, distances, _scratch);

    /// <summary>Offers a query the rows of a panel whose bits are set, and tightens its limits.</summary>
    [MethodImpl(Simd.Hot)]
    public void Offer(int query, int panel, ulong places, ReadOnlySpan<float> scores, ReadOnlySpan<float> seeds)
    {
        CandidateList candidates = Candidates[query];
        double error = Tree.Space.RelativeError;
        double errorPerSeed = 2 * error / Tree.SeedFactor;
        for (; places != 0; places &= places - 1)
        {
            int place = BitOperations.TrailingZeroCount(places);
            if (scores[place] <= candidates.Limit)
            {
                int row = Tree.RowNumbers[(panel * KdTree.PanelRows) + place];
                candidates.Offer(row, scores[place], scores[place] + (errorPerSeed * seeds[place]), _scratch);
            }
        }

        // A score leaves out the query's own size, but a measure to a box includes it.
        Limits[query] = candidates.Limit;
        BoxLimits[query] = (float)((candidates.Limit + (Tree.Space.IsSquared ? _sizes[query] : 0)) * (1 + error) + Slack(query));
    }

    [MethodImpl(Simd.Inline)]
    private double Slack(int query) => (Tree.Space.RelativeError * _sizes[query]) + Tree.Space.AbsoluteError;

    [MethodImpl(Simd.Inline)]
    private void Start(int query)
    {
        Span<float> point = _point;
        _sizes[query] = Tree.Space.Embed(Candidates[query].Query, point);
        Candidates[query].Start(Slack(query));
        if (double.IsNaN(_sizes[query]))
        {
            point.Clear();
        }
        else
        {
            Limits[query] = float.MaxValue;
            BoxLimits[query] = float.MaxValue;
            Homes[query] = Tree.HomePanel(point[1..]);
        }

        for (int dimension = 0; dimension < Tree.Space.BoxDimensions; dimension++)
        {
            Leading[(dimension * Stride) + query] = point[dimension + 1];
        }

        Tree.Space.Code.Write(point, _sizes[query], Tree.Space.IsSquared ? -2 : 1, Points.AsSpan(query * PointLength), stride: 1);
    }

    [MethodImpl(Simd.Inline)]
    private void MeasureAll(int query, ReadOnlySpan<int> rows)
    {
        foreach (int row in rows)
        {
            Candidates[query].Measure(row, _scratch);
        }
    }
}
