namespace SparkMl;

/// <summary>A line that never falls: straight between its points, and level beyond them.</summary>
/// <param name="Boundaries">Where the points lie, in ascending order. There is at least one.</param>
/// <param name="Values">The line's height at each.</param>
internal sealed record IsotonicCurve(double[] Boundaries, double[] Values)
{
    /// <summary>The one of least weighted squares, found by pooling adjacent violators.</summary>
    /// <param name="positions">Distinct, and in ascending order.</param>
    /// <param name="values">The mean value at each.</param>
    /// <param name="weights">All above 0.</param>
    public static IsotonicCurve Fit(ReadOnlySpan<double> positions, ReadOnlySpan<double> values, ReadOnlySpan<double> weights)
    {
        List<Pool> pools = [];
        for (int i = 0; i < positions.Length; i++)
        {
            var pool = new Pool(positions[i], positions[i], values[i] * weights[i], weights[i]);
            while (pools is [.., Pool lower] && lower.Mean >= pool.Mean)
            {
                pool = new Pool(lower.First, pool.Last, lower.Sum + pool.Sum, lower.Weight + pool.Weight);
                pools.RemoveAt(pools.Count - 1);
            }

            pools.Add(pool);
        }

        (double At, double Mean)[] ends =
            [.. pools.SelectMany(pool => new[] { (pool.First, pool.Mean), (pool.Last, pool.Mean) }.Distinct())];
        return new IsotonicCurve(Array.ConvertAll(ends, end => end.At), Array.ConvertAll(ends, end => end.Mean));
    }

    public static IsotonicCurve Load(StateReader state)
    {
        double[] boundaries = state.GetArray<double>("boundaries");
        return boundaries.Length > 0
            ? new IsotonicCurve(boundaries, state.GetArray<double>("values", boundaries.Length))
            : throw state.Error("a curve has no points.");
    }

    public void Save(StateWriter state) => state.AddArray<double>("boundaries", Boundaries).AddArray<double>("values", Values);

    public double At(double position)
    {
        if (double.IsNaN(position))
        {
            return double.NaN;
        }

        int found = Array.BinarySearch(Boundaries, position);
        int next = found >= 0 ? found : ~found;
        if (found >= 0 || next == 0 || next == Boundaries.Length)
        {
            return Values[Math.Min(next, Values.Length - 1)];
        }

        double share = (position - Boundaries[next - 1]) / (Boundaries[next] - Boundaries[next - 1]);
        return Math.Min(Values[next], Values[next - 1] + (share * (Values[next] - Values[next - 1])));
    }

    private readonly record struct Pool(double First, double Last, double Sum, double Weight)
    {
        public double Mean => Sum / Weight;
    }
}
