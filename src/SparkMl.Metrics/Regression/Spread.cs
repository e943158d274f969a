namespace SparkMl.Metrics;

/// <summary>The sum of squared deviations from the mean, in one pass (Welford) and mergeable (Chan, Golub, LeVeque).</summary>
/// <remarks>The mean is kept relative to the first value: a running mean near 1e9 could not take steps below 1e-7.</remarks>
internal struct Spread
{
    private double _origin;
    private double _meanFromOrigin;

    public long Count { get; private set; }

    public double SumOfSquares { get; private set; }

    public void Add(double value) => Merge(new Spread { _origin = value, Count = 1 });

    public void Merge(Spread other)
    {
        if (Count == 0)
        {
            this = other;
        }
        else if (other.Count > 0)
        {
            double gap = other._origin - _origin + (other._meanFromOrigin - _meanFromOrigin);
            double step = gap * other.Count / (Count + other.Count);
            SumOfSquares += other.SumOfSquares + (gap * step * Count);
            _meanFromOrigin += step;
            Count += other.Count;
        }
    }
}
