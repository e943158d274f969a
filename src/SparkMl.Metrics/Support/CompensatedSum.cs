namespace SparkMl.Metrics;

/// <summary>Neumaier's summation, which keeps the rounding error of a long sum near that of one addition.</summary>
internal struct CompensatedSum
{
    private double _sum;
    private double _lost;

    // Once the sum is infinite the correction is NaN, and would turn an honest infinity into NaN.
    public readonly double Value => double.IsFinite(_sum) ? _sum + _lost : _sum;

    public static CompensatedSum Read(BinaryReader reader) => new() { _sum = reader.ReadDouble(), _lost = reader.ReadDouble() };

    public readonly void Write(BinaryWriter writer)
    {
        writer.Write(_sum);
        writer.Write(_lost);
    }

    public void Add(double term)
    {
        double next = _sum + term;
        _lost += Math.Abs(_sum) >= Math.Abs(term) ? _sum - next + term : term - next + _sum;
        _sum = next;
    }

    public void Merge(CompensatedSum other)
    {
        Add(other._sum);
        _lost += other._lost;
    }
}
