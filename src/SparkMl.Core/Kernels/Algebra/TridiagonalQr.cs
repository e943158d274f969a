using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SparkMl.Kernels;

/// <summary>Diagonalises a symmetric tridiagonal matrix by implicit QR steps with Wilkinson's shift, and records the rotations.</summary>
internal sealed class TridiagonalQr : IDisposable
{
    private const double RoundingUnit = 1.0 / (1L << 53);
    private const int SweepsPerStore = 64;

    private readonly List<Sweep> _sweeps = [];

    // There are about as many rotations as the full matrix has elements. As garbage they would cost more than their arithmetic.
    private readonly List<Rented<Rotation>> _stores = [];
    private Memory<Rotation> _room;

    /// <summary>Solves the matrix in the arrays that it is given.</summary>
    [MethodImpl(Simd.Hot)]
    public TridiagonalQr(double[] diagonal, double[] offDiagonal, CancellationToken cancellation)
    {
        Eigenvalues = diagonal;
        double largest = 0;
        for (int i = 0; i < diagonal.Length; i++)
        {
            largest = Math.Max(largest, Math.Abs(diagonal[i]) + (i > 0 ? Math.Abs(offDiagonal[i - 1]) : 0));
        }

        for (int last = diagonal.Length - 1; last > 0;)
        {
            cancellation.ThrowIfCancellationRequested();
            int first = last;
            while (first > 0 && Math.Abs(offDiagonal[first - 1]) > RoundingUnit * largest)
            {
                first--;
            }

            if (first == last)
            {
                last--;
            }
            else
            {
                _sweeps.Add(new Sweep(first, Reserve(last - first)));
                Step(diagonal.AsSpan(first..(last + 1)), offDiagonal.AsSpan(first..last), _sweeps[^1].Rotations.Span);
            }
        }
    }

    /// <summary>The eigenvalues, in no particular order.</summary>
    public double[] Eigenvalues { get; }

    /// <summary>Turns a vector of the tridiagonal form into one of the diagonal form.</summary>
    [MethodImpl(Simd.Hot)]
    public void Apply(Span<double> vector)
    {
        foreach ((int first, Memory<Rotation> stored) in _sweeps)
        {
            ReadOnlySpan<Rotation> rotations = stored.Span;
            for (int i = 0; i < rotations.Length; i++)
            {
                Rotate(vector.Slice(first + i, 1), vector.Slice(first + i + 1, 1), rotations[i] with { Sin = -rotations[i].Sin });
            }
        }
    }

    /// <summary>Turns the columns of a matrix from vectors of the diagonal form into vectors of the tridiagonal form.</summary>
    [MethodImpl(Simd.Hot)]
    public void Undo(Span<double> vectors, int width, CancellationToken cancellation)
    {
        for (int sweep = _sweeps.Count - 1; sweep >= 0; sweep--)
        {
            cancellation.ThrowIfCancellationRequested();
            int first = _sweeps[sweep].FirstRow;
            ReadOnlySpan<Rotation> rotations = _sweeps[sweep].Rotations.Span;
            for (int i = rotations.Length - 1; i >= 0; i--)
            {
                Rotate(vectors.Slice((first + i) * width, width), vectors.Slice((first + i + 1) * width, width), rotations[i]);
            }
        }
    }

    public void Dispose() => _stores.ForEach(store => store.Dispose());

    [MethodImpl(Simd.Hot)]
    private static void Step(Span<double> diagonal, Span<double> off, Span<Rotation> rotations)
    {
        double half = (diagonal[^2] - diagonal[^1]) / 2;
        double square = off[^1] * off[^1];
        double shift = diagonal[^1] - (square / (half + Math.CopySign(Math.Sqrt((half * half) + square), half)));

        // Each rotation turns (keep, bulge) into (length, 0), and pushes a new bulge one row down.
        double keep = diagonal[0] - shift;
        double bulge = off[0];
        for (int i = 0; i < off.Length; i++)
        {
            double length = Math.Sqrt((keep * keep) + (bulge * bulge));
            (double cos, double sin) = length > 1e-140 ? (keep / length, bulge / length) : (1, 0);
            rotations[i] = new Rotation(cos, sin);
            if (i > 0)
            {
                off[i - 1] = length;
            }

            double mixed = (sin * (diagonal[i + 1] - diagonal[i])) + (2 * cos * off[i]);
            diagonal[i] += sin * mixed;
            diagonal[i + 1] -= sin * mixed;
            keep = (cos * mixed) - off[i];
            off[i] = keep;
            if (i + 1 < off.Length)
            {
                bulge = sin * off[i + 1];
                off[i + 1] *= cos;
            }
        }
    }

    [MethodImpl(Simd.Inline)]
    private static void Rotate(Span<double> upper, Span<double> lower, Rotation rotation)
    {
        (double cos, double sin) = rotation;
        Span<Vector<double>> uppers = MemoryMarshal.Cast<double, Vector<double>>(upper);
        Span<Vector<double>> lowers = MemoryMarshal.Cast<double, Vector<double>>(lower);
        for (int i = 0; i < uppers.Length; i++)
        {
            Vector<double> x = uppers[i];
            Vector<double> y = lowers[i];
            uppers[i] = (cos * x) - (sin * y);
            lowers[i] = (sin * x) + (cos * y);
        }

        for (int i = uppers.Length * Vector<double>.Count; i < upper.Length; i++)
        {
            double x = upper[i];
            double y = lower[i];
            upper[i] = (cos * x) - (sin * y);
            lower[i] = (sin * x) + (cos * y);
        }
    }

    private Memory<Rotation> Reserve(int count)
    {
        if (_room.Length < count)
        {
            _stores.Add(new Rented<Rotation>(SweepsPerStore * Eigenvalues.Length));
            _room = _stores[^1].Memory;
        }

        Memory<Rotation> reserved = _room[..count];
        _room = _room[count..];
        return reserved;
    }

    private readonly record struct Rotation(double Cos, double Sin);

    private sealed record Sweep(int FirstRow, Memory<Rotation> Rotations);
}
