using System.Runtime.CompilerServices;

namespace SparkMl.Kernels;

/// <summary>Householder's reduction of a symmetric matrix with elements near 1, from the last row upwards.</summary>
/// <remarks>Row i of the lower triangle ends up holding the vector v of its reflection, I - v v'.</remarks>
internal sealed class Tridiagonalization
{
    private const double NegligibleSquare = 1e-200;

    private readonly Memory<double> _matrix;
    private readonly int _size;

    [MethodImpl(Simd.Hot)]
    public Tridiagonalization(Memory<double> matrix, int size, Cpu cpu)
    {
        _matrix = matrix;
        _size = size;
        Diagonal = new double[size];
        OffDiagonal = new double[size - 1];

        // Each step subtracts v w' + w v' from what is left. That is put off until the next step's pass over the matrix.
        ReadOnlyMemory<double> v = new double[size];
        var w = new double[size];
        var nextW = new double[size];
        using var products = new Rented<double>(Bands(size) * size);
        for (int i = size - 1; i >= 0; i--)
        {
            cpu.Cancellation.ThrowIfCancellationRequested();
            Span<double> row = matrix.Span.Slice(i * size, i + 1);
            VectorOps.AddScaled(row, w.AsSpan(0, i + 1), -v.Span[i]);
            VectorOps.AddScaled(row, v.Span[..(i + 1)], -w[i]);
            Diagonal[i] = row[i];
            if (i == 0)
            {
                break;
            }

            Memory<double> nextV = matrix.Slice(i * size, i);
            OffDiagonal[i - 1] = MakeReflection(nextV.Span);
            Span<double> product = nextW.AsSpan(0, i);
            Pass(v[..i], w.AsMemory(0, i), nextV, products.Memory[..(Bands(i) * i)], cpu);
            VectorOps.SumRows(products.Span[..(Bands(i) * i)], product);
            VectorOps.AddScaled(product, nextV.Span, -0.5 * VectorOps.Dot(nextV.Span, product));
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
            ReadOnlySpan<double> v = _matrix.Span.Slice(i * _size, i);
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
            ReadOnlySpan<double> v = _matrix.Span.Slice(i * _size, i);
            for (int start = 0; start < vectors.Length; start += _size)
            {
                VectorOps.AddScaled(vectors.Slice(start, i), v, -VectorOps.Dot(v, vectors.Slice(start, i)));
            }
        }
    }

    // It follows from the size alone, so that the threads cannot change the sums.
    private static int Bands(int size) => size switch { < 256 => 1, < 1024 => 2, < 2048 => 8, _ => 32 };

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

    /// <summary>Makes a <see cref="TrianglePass" /> in bands of equal area, each with a row of products of its own.</summary>
    private void Pass(ReadOnlyMemory<double> v, ReadOnlyMemory<double> w, ReadOnlyMemory<double> x, Memory<double> products, Cpu cpu)
    {
        int bands = Bands(x.Length);
        cpu.For(bands, [MethodImpl(Simd.Hot)] (band) =>
        {
            int first = (int)(x.Length * Math.Sqrt((double)band / bands));
            int end = (int)(x.Length * Math.Sqrt((band + 1.0) / bands));
            Span<double> y = products.Span.Slice(band * x.Length, x.Length);
            y.Clear();
            var pass = new TrianglePass(_matrix.Span[..(end * _size)], _size, first, v.Span[..end], w.Span[..end], x.Span[..end], y[..end]);
            Simd.Run<TrianglePass, double>(cpu.Width, ref pass);
        });
    }
}
