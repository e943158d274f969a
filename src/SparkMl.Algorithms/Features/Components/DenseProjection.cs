using System.Runtime.CompilerServices;

namespace SparkMl;

/// <summary>Projects dense rows on components.</summary>
internal sealed class DenseProjection
{
    // A block is whole tiles, and about as large as the first-level cache unless its rows are long.
    private const int LeastBlockRows = 24;
    private const int BlockValues = 4096;
    private const int BlocksPerStep = 8;

    private readonly PackedMatrix<double> _components;
    private readonly bool _centersFirst;
    private readonly double[] _origin;
    private readonly double[] _shift;

    /// <param name="components">The columns of a matrix, row after row.</param>
    /// <param name="mean">What is taken off each row.</param>
    /// <param name="lateSquares">The most that its squares may sum to if it is taken off after the product, which leaves zeros.</param>
    /// <param name="cpu">The vector width.</param>
    public DenseProjection(double[] components, double[] mean, double lateSquares, Cpu cpu)
    {
        _shift = new double[components.Length / mean.Length];
        _components = new(new MatrixSpan<double>(components, mean.Length, _shift.Length), cpu);
        _centersFirst = !(VectorOps.Dot<double>(mean, mean) <= lateSquares);
        _origin = _centersFirst ? mean : new double[mean.Length];
        if (!_centersFirst)
        {
            MatrixProduct.Multiply(new MatrixSpan<double>(mean, 1, mean.Length), _components, _shift, Cpu.Serial);
            VectorOps.Scale<double>(_shift, -1);
        }
    }

    private int BlockRows => LeastBlockRows * Math.Max(1, BlockValues / LeastBlockRows / _origin.Length);

    /// <summary>Projects a row, which it overwrites.</summary>
    public void Project(Span<double> row, Span<double> projection)
    {
        VectorOps.Subtract<double>(row, _origin);
        MatrixProduct.Multiply(new MatrixSpan<double>(row, 1, row.Length), _components, projection, Cpu.Serial);
        VectorOps.Add<double>(projection, _shift);
    }

    public void Project(NumericColumn vectors, double[] projections, Cpu cpu)
    {
        int k = _shift.Length;
        bool hasManyZeros = !_centersFirst && vectors.HasManyZeros();
        cpu.ForRanges(vectors.RowCount, BlocksPerStep * BlockRows, (first, count) =>
        {
            Span<double> projected = projections.AsSpan(first * k, count * k);
            Multiply(vectors, first, hasManyZeros, projected, cpu.Alone);
            VectorOps.AddToRows<double>(projected, _shift);
        });
    }

    [MethodImpl(Simd.Hot)]
    private void Multiply(NumericColumn vectors, int firstRow, bool hasManyZeros, Span<double> projected, Cpu cpu)
    {
        int k = _shift.Length;
        int count = projected.Length / k;
        using var room = new Rented<double>(Math.Min(BlockRows, count) * vectors.Width);
        for (int row = 0; row < count; row += BlockRows)
        {
            int rows = Math.Min(BlockRows, count - row);
            Span<double> centered = room.Span[..(rows * vectors.Width)];
            Deviations.Read(vectors, firstRow + row, _origin, centered, cpu);
            var block = new MatrixSpan<double>(centered, rows, vectors.Width) { HasManyZeros = hasManyZeros };
            MatrixProduct.Multiply(block, _components, projected.Slice(row * k, rows * k), cpu);
        }
    }
}
