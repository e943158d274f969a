using System.Runtime.CompilerServices;

namespace SparkMl.Kernels;

/// <summary>Householder's reduction of a symmetric matrix with elements near 1, from the last row upwards.</summary>
/// <remarks>Row i of the lower triangle ends up holding the vector v of its reflection, I - v v'.</remarks>
internal sealed class Tridiagonalization
{
    private const double NegligibleSquare = 1e-200;

    private readonly double[] _matrix;
    private readonly int _size;

    [MethodImpl(Simd.Hot)]
    public Tridiagonalization(double[] matrix, int size, Cpu cpu)
    {
        (_matrix, _size) = (matrix, size);
        Diagonal = new double[size];
        OffDiagonal = new double[size - 1];

        // Each step subtracts v w' + w v' from what is left. That is put off until the next step's pass over the matrix.
        ReadOnlySpan<double> v = new double[size];
        (double[] w, double[] nextW) = (new double[size], new double[size]);
        for (int i = size - 1; i >= 0; i--)
        {
            cpu.Cancellation.ThrowIfCancellationRequested();
            Span<double> row = matrix.AsSpan(i * size, i + 1);
            VectorOps.AddScaled(row, w.AsSpan(0, i + 1), -v[i]);
            VectorOps.AddScaled(row, v[..(i + 1)], -w[i]);
            Diagonal[i] = row[i];
            if (i == 0)
            {
                break;
            }

            Span<double> nextV = row[..i];
            OffDiagonal[i - 1] = MakeReflection(nextV);
            Span<double> product = nextW.AsSpan(0, i);
            product.Clear();
            var pass = new TrianglePass(matrix.AsSpan(0, i * size), size, v[..i], w.AsSpan(0, i), nextV, product);
            Simd.Run<TrianglePass, double>(cpu.Width, ref pass);
            VectorOps.AddScaled(product, nextV, -0.5 * VectorOps.Dot(nextV, product));
            v = nextV;
            (w, nextW) = (nextW, w);
        }
    }

    public double[] Diagonal { get; }

    public double[] OffDiagonal { get; }

    /// <summary>Turns a vector of the original into one of the tridiagonal form.</summary>
    public void Apply(Span<double> vector)
    {
        for (int i = _size - 1; i > 0; i--)
        {
            ReadOnlySpan<double> v = _matrix.AsSpan(i * _size, i);
            VectorOps.AddScaled(vector[..i], v, -VectorOps.Dot(v, vector[..i]));
        }
    }

    /// <summary>Turns the rows of a matrix from vectors of the tridiagonal form into vectors of the original.</summary>
    [MethodImpl(Simd.Hot)]
    public void Undo(Span<double> vectors, CancellationToken cancellation)
    {
        for (int i = 1; i < _size; i++)
        {
            cancellation.ThrowIfCancellationRequested();
            ReadOnlySpan<double> v = _matrix.AsSpan(i * _size, i);
            for (int start = 0; start < vectors.Length; start += _size)
            {
                VectorOps.AddScaled(vectors.Slice(start, i), v, -VectorOps.Dot(v, vectors.Slice(start, i)));
            }
        }
    }

    // Replaces x by the v whose reflection leaves only x's last element, and returns what that element becomes.
    private static double MakeReflection(Span<double> x)
    {
        double last = x[^1];
        double others = VectorOps.Dot(x[..^1], x[..^1]);
        if (others < NegligibleSquare)
        {
            x.Clear();
            return last;
        }

        double length = Math.CopySign(Math.Sqrt(others + (last * last)), last);
        x[^1] += length;
        VectorOps.Scale(x, 1 / Math.Sqrt(length * x[^1]));
        return -length;
    }
}
