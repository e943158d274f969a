namespace SparkMl;

/// <summary>The scatter matrix itself, summed over the partitions.</summary>
internal sealed class SummedScatter : IScatter, IDisposable
{
    // The matrix, the copy that the solver overwrites, and a partition's sums.
    private const int MatricesAtOnce = 3;
    private const int PositionsPerTier = 64;

    private readonly ISession _session;
    private readonly Cpu _cpu;
    private readonly double[] _mean;
    private readonly int[] _positions;
    private Sums _triangle = new([]);

    public SummedScatter(ISession session, Moments moments, int count, Cpu cpu)
    {
        _session = session;
        _cpu = cpu;
        _mean = moments.Mean.ToArray();
        _positions = Positions(moments, count);
        MemoryNeed.Require(
            (double)MatricesAtOnce * sizeof(double) * Side * Side,
            $"The covariance of {Display.Count(Side, "feature")}",
            "Use fewer features.");
    }

    private int Side => _positions.Length;

    public void FindRest(AxisList axes)
    {
        var settled = new double[axes.Settled * Side];
        for (int axis = 0; axis < axes.Settled; axis++)
        {
            MatrixLayout.Pick<double>(axes[axis], _positions, settled.AsSpan(axis * Side));
        }

        _triangle.Release();
        _triangle = new ScatterTask(_mean, _positions, settled).Sum(_session);
        using var copy = new Rented<double>(Side * Side);
        ScatterTask.Unfold(_triangle.Values, Side, copy.Span);
        int wanted = axes.Count - axes.Settled;
        SymmetricEigen found = SymmetricEigen.Leading(copy.Memory, Side, wanted, _cpu);
        found.Values.CopyTo(axes.Scatters, axes.Settled);
        var rows = new double[found.Vectors.Length];
        MatrixLayout.Transpose(found.Vectors, wanted, rows, Side);
        for (int i = 0; i < wanted; i++)
        {
            Spread(rows.AsSpan(i * Side, Side), axes[axes.Settled + i]);
        }

        if (axes.Settled > 0)
        {
            axes.Orthonormalize(axes.Count);
        }
    }

    // The solver's entries all have the same absolute error. One product with the matrix shrinks each error to its feature's scale.
    public void Settle(AxisList axes, int count)
    {
        var vector = new double[Side];
        for (int axis = axes.Settled; axis < axes.Settled + count; axis++)
        {
            MatrixLayout.Pick<double>(axes[axis], _positions, vector);
            double[] product = Multiply(vector);
            VectorOps.Scale<double>(product, 1 / axes.Scatters[axis]);
            Spread(product, axes[axis]);
        }

        axes.Orthonormalize(axes.Settled + count);
        axes.Settled += count;
    }

    public void Dispose() => _triangle.Release();

    // A constant position has no share in any axis that varies. And a later position meets more of the triangle, so it saves
    // most to put those last whose zeros can be skipped. Among pixels and counts, those vary least. Neighbours
    // tend to be 0 together, so positions of about the same variance keep their order.
    private static int[] Positions(Moments moments, int count)
    {
        int[] byVariance = new int[moments.Width];
        Selection.ArgSort.SelectSmallest(Array.ConvertAll(moments.Squares.ToArray(), squares => -squares), byVariance);
        int[] kept = byVariance[..Math.Max(count, moments.Width - moments.Squares.Count(0.0))];
        int tier = Conversions.NarrowestStorage([.. moments.Min, .. moments.Max]) == Storage.Bytes ? PositionsPerTier : kept.Length;
        for (int first = 0; first < kept.Length; first += tier)
        {
            Array.Sort(kept, first, Math.Min(tier, kept.Length - first));
        }

        return kept;
    }

    private double[] Multiply(double[] vector)
    {
        var product = new double[Side];
        for (int i = 0; i < Side; i++)
        {
            ReadOnlySpan<double> lower = _triangle.Values.Slice(i * (i + 1) / 2, i + 1);
            product[i] = VectorOps.Dot(lower, vector.AsSpan(0, i + 1));
            VectorOps.AddScaled(product.AsSpan(0, i), lower[..i], vector[i]);
        }

        return product;
    }

    private void Spread(ReadOnlySpan<double> entries, Span<double> axis)
    {
        axis.Clear();
        for (int i = 0; i < entries.Length; i++)
        {
            axis[_positions[i]] = entries[i];
        }
    }
}
