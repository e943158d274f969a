using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SparkMl.Kernels;

/// <summary>Solves a symmetric tridiagonal matrix with elements near 1 for just its largest eigenvalues, if those lie apart.</summary>
/// <remarks>
/// T - x has as many negative pivots as T has eigenvalues below x, so bisection finds any of them. The pivots from both ends then give
/// its vector at once (Fernando's twisted factorisation). Both take time in proportion to the side, and not to its square.
/// </remarks>
internal static class SeparatedEigen
{
    // A vector errs by rounding over the gap to the next eigenvalue. From this gap on, one pass makes them orthogonal again.
    private const double LeastGap = 1e-7;
    private const int Halvings = 56;

    // Far below rounding, and far above the numbers whose products underflow.
    private const double Tiny = 1e-60;

    /// <summary>Finds the largest eigenvalues, descending, and their vectors as rows. False if any two are too close for it.</summary>
    [MethodImpl(Simd.Hot)]
    public static bool TrySolve(double[] diagonal, double[] off, double[] values, double[] rows, CancellationToken cancellation)
    {
        int n = diagonal.Length;
        double bound = 0;
        for (int i = 0; i < n; i++)
        {
            bound = Math.Max(bound, Math.Abs(diagonal[i]) + (i > 0 ? Math.Abs(off[i - 1]) : 0) + (i < n - 1 ? Math.Abs(off[i]) : 0));
        }

        double[] found = Bisect(diagonal, off, values.Length + 1, bound, cancellation);
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = found[i];
            if (i + 1 < n && found[i] - found[i + 1] <= LeastGap * bound)
            {
                return false;
            }
        }

        var pivots = new double[n];
        for (int i = 0; i < values.Length; i++)
        {
            cancellation.ThrowIfCancellationRequested();
            Span<double> vector = rows.AsSpan(i * n, n);
            FindVector(diagonal, off, values[i], pivots, vector);
            for (int earlier = 0; earlier < i; earlier++)
            {
                ReadOnlySpan<double> other = rows.AsSpan(earlier * n, n);
                VectorOps.AddScaled(vector, other, -VectorOps.Dot(other, vector));
            }

            VectorOps.Scale(vector, 1 / Math.Sqrt(VectorOps.Dot<double>(vector, vector)));
        }

        return true;
    }

    // Each lane follows one eigenvalue. A pivot of 0 makes the next one minus infinity, which counts rightly.
    [MethodImpl(Simd.Hot)]
    private static double[] Bisect(double[] diagonal, double[] off, int count, double bound, CancellationToken cancellation)
    {
        var guesses = new double[Alignment.RoundUp(count, Vector<double>.Count)];
        var negatives = new long[guesses.Length];
        ReadOnlySpan<Vector<double>> shifts = MemoryMarshal.Cast<double, Vector<double>>(guesses);
        Span<Vector<double>> pivots = MemoryMarshal.Cast<double, Vector<double>>(new double[guesses.Length].AsSpan());
        Span<Vector<long>> counts = MemoryMarshal.Cast<long, Vector<long>>(negatives.AsSpan());
        for (int halving = 1; halving <= Halvings; halving++)
        {
            cancellation.ThrowIfCancellationRequested();
            Array.Clear(negatives);
            for (int i = 0; i < diagonal.Length; i++)
            {
                var element = new Vector<double>(diagonal[i]);
                var square = new Vector<double>(i > 0 ? Math.Max(off[i - 1] * off[i - 1], Tiny) : 0);
                for (int j = 0; j < pivots.Length; j++)
                {
                    pivots[j] = element - shifts[j] - (i > 0 ? square / pivots[j] : default);
                    counts[j] += Vector.AsVectorInt64(pivots[j]) >>> 63;
                }
            }

            double step = Math.ScaleB(2.0, Math.ILogB(Math.Max(bound, Tiny)) - halving);
            for (int j = 0; j < guesses.Length; j++)
            {
                guesses[j] += diagonal.Length - negatives[j] > j ? step : -step;
            }
        }

        return guesses;
    }

    // The vector is 1 where the two factorisations come closest to singular together, and follows from their pivots on either side.
    [MethodImpl(Simd.Hot)]
    private static void FindVector(double[] diagonal, double[] off, double value, double[] fromTop, Span<double> vector)
    {
        int last = diagonal.Length - 1;
        Span<double> fromBottom = vector;
        fromTop[0] = NotZero(diagonal[0] - value);
        fromBottom[last] = NotZero(diagonal[last] - value);
        for (int i = 1, j = last - 1; i <= last; i++, j--)
        {
            fromTop[i] = NotZero(diagonal[i] - value - (off[i - 1] * off[i - 1] / fromTop[i - 1]));
            fromBottom[j] = NotZero(diagonal[j] - value - (off[j] * off[j] / fromBottom[j + 1]));
        }

        int twist = 0;
        double least = double.PositiveInfinity;
        for (int i = 0; i <= last; i++)
        {
            double residual = Math.Abs(fromTop[i] + fromBottom[i] - (diagonal[i] - value));
            twist = residual < least ? i : twist;
            least = residual < least ? residual : least;
        }

        vector[twist] = 1;
        for (int i = twist - 1; i >= 0; i--)
        {
            vector[i] = -off[i] / fromTop[i] * vector[i + 1];
        }

        for (int i = twist + 1; i <= last; i++)
        {
            vector[i] = -off[i - 1] / fromBottom[i] * vector[i - 1];
        }

        foreach (ref double entry in vector)
        {
            entry = Math.Abs(entry) < Tiny ? 0 : entry;
        }
    }

    [MethodImpl(Simd.Inline)]
    private static double NotZero(double pivot) => Math.Abs(pivot) < Tiny ? Tiny : pivot;
}
