namespace SparkMl.Tests;

/// <summary>A row with the columns of <see cref="Subjects.Data" /> and a weight, which a property can vary.</summary>
internal sealed record Sample(double[] Features, double Label, double Amount, double Weight = 1)
{
    /// <summary>Three classes that overlap, so that every change of a model shows in its answers. Adding 2^30 rounds no feature.</summary>
    public static Sample[] Overlapping()
    {
        var random = new Random(5);
        double Draw(double least) => least + (random.Next(1 << 16) / 16384.0);
        return [.. Enumerable.Range(0, 150).Select(row =>
            new Sample(Make.Values(5, i => Draw(i % 3 == row % 3 ? 2.5 : 0.5)), row % 3, Draw(1 + (2 * (row % 3)))))];
    }

    /// <summary>Two classes that only the first feature tells apart, so that a model without it knows nothing.</summary>
    public static Sample[] DecidedByFirstFeature()
    {
        var random = new Random(6);
        return [.. Enumerable.Range(0, 600).Select(row => new Sample(
            Make.Values(5, i => 1 + random.NextDouble() + (i == 0 ? 3 * (row % 2) : 0)),
            row % 2,
            1 + (4 * (row % 2)) + random.NextDouble()))];
    }

    public static Frame ToFrame(IEnumerable<Sample> samples)
    {
        Sample[] rows = [.. samples];
        double[] codes = Array.ConvertAll(rows, row => row.Label);
        return Frame.FromColumns(
            ("features", Array.ConvertAll(rows, row => row.Features)),
            ("label", codes),
            ("kind", Array.ConvertAll(rows, row => double.IsNaN(row.Label) ? null : $"kind {row.Label}")),
            ("next", Array.ConvertAll(codes, code => (code + 1) % 3)),
            ("code", codes),
            ("amount", Array.ConvertAll(rows, row => row.Amount)),
            ("weight", Array.ConvertAll(rows, row => row.Weight))).Repartition(3);
    }

    public Sample WithFeature(int position, Func<double, double> change) =>
        this with { Features = Make.Values(Features.Length, i => i == position ? change(Features[i]) : Features[i]) };
}
