namespace SparkMl.Metrics;

/// <summary>The weighted sum of squared deviations from the mean, in one pass (Welford) and mergeable (Chan, Golub, LeVeque).</summary>
/// <remarks>The mean is kept relative to one of the values: a running mean near 1e9 could not take steps below 1e-7.</remarks>
internal struct Spread
{
    private double _origin;
    private double _meanFromOrigin;

    public long Count { get; private set; }

    public double Weight { get; private set; }

    public double SumOfSquares { get; private set; }

    public readonly double Mean => Count == 0 ? double.NaN : _origin + _meanFromOrigin;

    public static Spread Read(BinaryReader reader) => new()
    {
        _origin = reader.ReadDouble(),
        _meanFromOrigin = reader.ReadDouble(),
        Count = reader.ReadInt64(),
        Weight = reader.ReadDouble(),
        SumOfSquares = reader.ReadDouble(),
    };

    public readonly void Write(BinaryWriter writer)
    {
        writer.Write(_origin);
        writer.Write(_meanFromOrigin);
        writer.Write(Count);
        writer.Write(Weight);
        writer.Write(SumOfSquares);
    }

    public void Add(double value, double weight) => Merge(new Spread { _origin = value, Count = 1, Weight = weight });

    public void Merge(Spread other)
    {
        if (Count == 0)
        {
            this = other;
        }
        else if (other.Count > 0)
        {
            double gap = other._origin - _origin + (other._meanFromOrigin - _meanFromOrigin);
            double step = gap * other.Weight / (Weight + other.Weight);
            SumOfSquares += other.SumOfSquares + (gap * step * Weight);
            _meanFromOrigin += step;
            Weight += other.Weight;
            Count += other.Count;
        }
    }
}
