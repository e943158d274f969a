namespace SparkMl.Testing.Fixtures;

/// <summary>A row of the suite's data, which a check can vary.</summary>
internal sealed record Example(double[] Features, double Label, double Amount, double Weight = 1)
{
    public Example WithFeature(int position, Func<double, double> change)
    {
        double[] features = [.. Features];
        features[position] = change(features[position]);
        return this with { Features = features };
    }
}
