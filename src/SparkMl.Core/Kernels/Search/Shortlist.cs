using System.Runtime.CompilerServices;

namespace SparkMl.Kernels;

/// <summary>One query's rows that may still be among its nearest, and the limit that a new row must meet to join them.</summary>
/// <remarks>
/// A row's score bounds its measure from below, and its ceiling from above. A row is dropped only when its score is past the
/// k-th lowest ceiling, which proves that k rows are strictly nearer. Those that remain are measured directly.
/// </remarks>
internal sealed class Shortlist(NumericColumn rows, Distance distance, int k)
{
    private const int MostPrefetched = 16;

    private readonly Ranked[] _ceilings = new Ranked[k];
    private readonly Ranked[] _nearest = new Ranked[k];
    private readonly Candidate[] _candidates = new Candidate[(2 * k) + 32];
    private int _count;
    private double _slack;

    /// <summary>The query, to be filled before <see cref="Start" />.</summary>
    public double[] Query { get; } = new double[rows.Width];

    /// <summary>The highest score that is still of interest. Always finite.</summary>
    public float Limit { get; private set; }

    /// <param name="slack">How far a score may be off, on the query's account.</param>
    [MethodImpl(Simd.Hot)]
    public void Start(double slack)
    {
        for (int i = 0; i < _nearest.Length; i++)
        {
            _ceilings[i] = _nearest[i] = Ranked.Last;
        }

        (_count, _slack, Limit) = (0, slack, float.MaxValue);
    }

    [MethodImpl(Simd.Inline)]
    public void Offer(int row, float score, double ceiling, Span<double> scratch)
    {
        if (_count == _candidates.Length)
        {
            MakeRoom(scratch);
        }

        _candidates[_count++] = new Candidate(score, row);
        Ranking.Offer(_ceilings, new Ranked(ceiling, row));

        // Until k rows have come, the worst ceiling is NaN, which fails the comparison.
        double limit = _ceilings[0].Value + (2 * _slack);
        Limit = limit < Limit ? (float)limit : Limit;
    }

    [MethodImpl(Simd.Hot)]
    public void Measure(int row, Span<double> scratch) =>
        Ranking.Offer(_nearest, new Ranked(distance.Measure(Query, rows.View(row, 1, scratch)), row));

    [MethodImpl(Simd.Hot)]
    public void Prefetch()
    {
        DropHopeless();
        foreach (Candidate candidate in _candidates.AsSpan(0, Math.Min(_count, MostPrefetched)))
        {
            rows.Prefetch(candidate.Row);
        }
    }

    [MethodImpl(Simd.Hot)]
    public void Finish(Span<int> neighbors, Span<double> distances, Span<double> scratch)
    {
        MeasureCandidates(scratch);
        Ranking.Sort(_nearest);
        for (int i = 0; i < _nearest.Length; i++)
        {
            (neighbors[i], distances[i]) = (_nearest[i].Position, _nearest[i].Value);
        }
    }

    [MethodImpl(Simd.Hot)]
    private void MakeRoom(Span<double> scratch)
    {
        DropHopeless();

        // So many survivors means near ties, which only the direct distance can settle.
        if (_count > _candidates.Length * 3 / 4)
        {
            MeasureCandidates(scratch);
        }
    }

    [MethodImpl(Simd.Inline)]
    private void DropHopeless()
    {
        int kept = 0;
        foreach (Candidate candidate in _candidates.AsSpan(0, _count))
        {
            _candidates[kept] = candidate;
            kept += candidate.Score <= Limit ? 1 : 0;
        }

        _count = kept;
    }

    [MethodImpl(Simd.Inline)]
    private void MeasureCandidates(Span<double> scratch)
    {
        foreach (Candidate candidate in _candidates.AsSpan(0, _count))
        {
            if (candidate.Score <= Limit)
            {
                Measure(candidate.Row, scratch);
            }
        }

        _count = 0;
    }

    private readonly record struct Candidate(float Score, int Row);
}
