using System.Runtime.CompilerServices;

namespace SparkMl.Kernels;

/// <summary>One query's rows that may still be among its nearest, and the limit that a new row must meet to join them.</summary>
/// <remarks>
/// A row's score bounds its measure from below, and its ceiling from above. A row is dropped only when its score is past the
/// k-th lowest ceiling, which proves that k rows are strictly nearer. Those that remain are measured directly.
/// </remarks>
internal sealed class CandidateList(NumericColumn rows, Distance distance, int k)
{
    private const int RowsAhead = 6;

    private readonly Candidate[] _candidates = new Candidate[(2 * k) + 32];
    private TopKBuffer _ceilings = new(k);
    private TopKBuffer _nearest = new(k);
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
        _ceilings.Clear();
        _nearest.Clear();
        _count = 0;
        _slack = slack;
        Limit = float.MaxValue;
    }

    [MethodImpl(Simd.Inline)]
    public void Offer(int row, float score, double ceiling, Span<double> scratch)
    {
        if (_count == _candidates.Length)
        {
            MakeRoom(scratch);
        }

        _candidates[_count++] = new Candidate(score, row);
        _ceilings.Offer(new Ranked(ceiling, row));
        Tighten();
    }

    [MethodImpl(Simd.Hot)]
    public void Measure(int row, Span<double> scratch) =>
        _nearest.Offer(new Ranked(distance.Measure(Query, rows.View(row, 1, scratch)), row));

    [MethodImpl(Simd.Hot)]
    public void Prefetch()
    {
        DropHopeless();
        foreach (Candidate candidate in _candidates.AsSpan(0, Math.Min(_count, RowsAhead)))
        {
            rows.Prefetch(candidate.Row);
        }
    }

    [MethodImpl(Simd.Hot)]
    public void Finish(Span<int> neighbors, Span<double> distances, Span<double> scratch)
    {
        DropHopeless();
        MeasureCandidates(scratch);
        ReadOnlySpan<Ranked> nearest = _nearest.Sort();
        for (int i = 0; i < nearest.Length; i++)
        {
            neighbors[i] = nearest[i].Position;
            distances[i] = nearest[i].Value;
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
    private void Tighten()
    {
        // Until k rows have come, the bound is NaN, which fails the comparison.
        double limit = _ceilings.Bound.Value + (2 * _slack);
        Limit = limit < Limit ? (float)limit : Limit;
    }

    [MethodImpl(Simd.Inline)]
    private void DropHopeless()
    {
        _ceilings.Thin();
        Tighten();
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
        for (int i = 0; i < _count; i++)
        {
            if (i + RowsAhead < _count)
            {
                rows.Prefetch(_candidates[i + RowsAhead].Row);
            }

            Measure(_candidates[i].Row, scratch);
        }

        _count = 0;
    }

    private readonly record struct Candidate(float Score, int Row);
}
