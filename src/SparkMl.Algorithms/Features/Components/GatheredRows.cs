namespace SparkMl;

/// <summary>Fewer rows than columns, which are smaller than their scatter matrix. X X' has the same eigenvalues as X' X.</summary>
internal sealed class GatheredRows : IScatter
{
    private readonly Cpu _cpu;
    private readonly double[] _centered;
    private readonly int _rowCount;
    private readonly int _width;

    public GatheredRows(ISession session, Moments moments, Cpu cpu)
    {
        _cpu = cpu;
        _rowCount = (int)moments.Count;
        _width = moments.Width;
        MemoryNeed.Require(
            (double)sizeof(double) * _rowCount * ((double)_width + _rowCount),
            $"Gathering {Display.Count(_rowCount, "row")} of {Display.Count(_width, "value")}",
            "Use fewer features, or a sample of the rows.");
        _centered = new double[NumericColumn.CheckedSize(_rowCount, _width)];
        int filled = 0;
        session.Run(new CollectTask(), part =>
        {
            Deviations.Read(part.Numbers(0), 0, moments.Mean, _centered.AsSpan(filled, part.RowCount * _width), cpu);
            filled += part.RowCount * _width;
        });
    }

    public void FindRest(AxisList axes)
    {
        var rows = new MatrixSpan<double>(_centered, _rowCount, _width);
        var products = new double[_rowCount * _rowCount];
        MatrixProduct.AddLowerGram(rows.Transposed, products, _cpu);
        int solved = Math.Min(axes.Count, _rowCount) - axes.Settled;
        SymmetricEigen dual = SymmetricEigen.Leading(products, _rowCount, solved, _cpu);
        dual.Values.CopyTo(axes.Scatters, axes.Settled);

        Span<double> rest = axes.Values.AsSpan(axes.Settled * _width);
        rest.Clear();
        MatrixProduct.Multiply(new MatrixSpan<double>(dual.Vectors, _rowCount, solved).Transposed, rows, rest[..(solved * _width)], _cpu);
        axes.Orthonormalize(axes.Count);
    }

    // An axis is a sum of rows here, so each entry's error has its own feature's scale already.
    public void Settle(AxisList axes, int count)
    {
        axes.Settled += count;
        _cpu.For(_rowCount, row =>
            AxisList.RemoveFrom(_centered.AsSpan(row * _width, _width), axes.Values.AsSpan(0, axes.Settled * _width)));
    }
}
