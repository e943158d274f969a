using System.Numerics;
using System.Runtime.CompilerServices;

namespace SparkMl.Kernels;

/// <summary>One query's rows whose scores are within the margin of the k-th lowest. Only they are measured directly.</summary>
internal sealed class Shortlist<TOperator>(BoxTree tree, Distance distance, TOperator operation, int k, double[] scratch)
    where TOperator : struct, IDistanceOperator
{
    // Enough to raise a total's root, or its logarithm, by more than a rounding.
    private const double Beyond = 1 + (1.0 / (1 << 20));

    private readonly double[] _query = new double[tree.Rows.Width];
    private readonly int[] _rows = new int[(2 * k) + (2 * BoxTree.Fan)];
    private readonly float[] _scores = new float[(2 * k) + (2 * BoxTree.Fan)];
    private TopKBuffer _lowest = new(k);
    private TopKBuffer _nearest = new(k);
    private int _count;
    private double _slack;
    private bool _isWhole;

    /// <summary>The query, to be filled before <see cref="Start" />.</summary>
    public Span<double> Query => _query;

    /// <summary>The highest scores that are still of interest.</summary>
    public ScoreLimit Limit { get; private set; }

    /// <summary>Begins a search, and writes the query's point.</summary>
    [MethodImpl(Simd.Hot)]
    public void Start(Span<float> point)
    {
        bool isWithin = tree.Space.Embed(_query, point.Length, point);
        _slack = isWithin ? tree.Space.Slack(operation, point) : double.PositiveInfinity;
        _isWhole = tree.IsWhole && tree.Space.IsWhole(_query);
        _lowest.Clear();
        _nearest.Clear();
        _count = 0;
        Limit = new ScoreLimit(float.PositiveInfinity, TiedRow: int.MaxValue, BelowTie: 0);
    }

    /// <summary>Takes the rows of a panel whose bits are set. The scores are those from a first place on.</summary>
    [MethodImpl(Simd.Hot)]
    public void Offer(int panel, int firstPlace, ulong places, ReadOnlySpan<float> scores)
    {
        if (_count + BoxTree.Fan > _rows.Length)
        {
            MakeRoom();
        }

        ReadOnlySpan<int> rows = tree.Order.Rows.AsSpan((panel * BoxTree.Fan) + firstPlace);
        ulong clamped = tree.Clamped[panel] >> firstPlace;
        for (; places != 0; places &= places - 1)
        {
            int place = BitOperations.TrailingZeroCount(places);
            _rows[_count] = rows[place];
            _scores[_count] = scores[place];
            _count++;
            var score = new Ranked(scores[place], rows[place]);
            if (score.Precedes(_lowest.Bound) && ((clamped >> place) & 1) == 0)
            {
                _lowest.Offer(score);
            }
        }

        Tighten();
    }

    /// <summary>Lowers the limit as far as the rows so far allow, and drops those beyond it.</summary>
    [MethodImpl(Simd.Hot)]
    public void Prune()
    {
        _lowest.Thin();
        Tighten();
        int kept = 0;
        for (int i = 0; i < _count; i++)
        {
            _rows[kept] = _rows[i];
            _scores[kept] = _scores[i];
            kept += _scores[i] <= Limit.Highest ? 1 : 0;
        }

        _count = kept;
    }

    [MethodImpl(Simd.Hot)]
    public void Finish(Span<int> neighbors, Span<double> distances)
    {
        Prune();
        MeasureAll();
        ReadOnlySpan<Ranked> nearest = _nearest.Sort();
        for (int i = 0; i < nearest.Length; i++)
        {
            neighbors[i] = nearest[i].Position;
            distances[i] = nearest[i].Value;
        }
    }

    [MethodImpl(Simd.Inline)]
    private void Tighten()
    {
        // The totals of k rows are at most the ceiling. A row whose score exceeds the limit has a total beyond it, and is farther
        // unless finishing makes the two equal. Until k rows have come all is NaN, which fails the comparison.
        double factor = tree.Space.Margin.Factor;
        double ceiling = factor * (_lowest.Bound.Value + _slack);
        float limit = (float)(factor * ((Beyond * ceiling) + _slack));
        if (limit < Limit.Highest && IsFarther(Beyond * ceiling, ceiling))
        {
            Limit = Limit with { Highest = limit };
        }

        double score = _lowest.Bound.Value;
        if (_isWhole && score < GapMargin.WholeLimit && (score == 0 || IsFarther(score, score - 1)))
        {
            Limit = Limit with { TiedRow = _lowest.Bound.Position, BelowTie = (float)(score - 1) };
        }
    }

    [MethodImpl(Simd.Inline)]
    private bool IsFarther(double total, double other) => operation.Finish(total) > Math.Max(0, operation.Finish(other));

    private void MakeRoom()
    {
        Prune();

        // So many survivors means near ties, which only the direct measure can settle.
        if (_count > (_rows.Length - BoxTree.Fan) * 3 / 4)
        {
            MeasureAll();
        }
    }

    [MethodImpl(Simd.Hot)]
    private void MeasureAll()
    {
        Span<double> distances = stackalloc double[BoxTree.Fan];
        for (int first = 0; first < _count; first += distances.Length)
        {
            ReadOnlySpan<int> rows = _rows.AsSpan(first, Math.Min(distances.Length, _count - first));
            if (!TryFinishScores(_scores.AsSpan(first, rows.Length), distances))
            {
                distance.MeasureRows(_query, tree.Rows, rows, distances, scratch);
            }

            for (int i = 0; i < rows.Length; i++)
            {
                _nearest.Offer(new Ranked(distance.Checked(distances[i], rows[i]), rows[i]));
            }
        }

        _count = 0;
    }

    // Whole numbers tie by the thousand, above all in their largest gap, but their scores are exact.
    [MethodImpl(Simd.Inline)]
    private bool TryFinishScores(ReadOnlySpan<float> scores, Span<double> distances)
    {
        for (int i = 0; i < scores.Length; i++)
        {
            if (!_isWhole || scores[i] >= GapMargin.WholeLimit)
            {
                return false;
            }

            distances[i] = operation.Finish(scores[i]);
        }

        return true;
    }
}
