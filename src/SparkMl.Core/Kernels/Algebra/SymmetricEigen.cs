using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using SparkMl.Kernels;

namespace SparkMl.Authoring;

/// <summary>The largest eigenvalues of a symmetric matrix, and their eigenvectors.</summary>
/// <remarks>
/// Reflections make the matrix tridiagonal. A full solver applies them to all n vectors as it goes. This one records them, and replays
/// them backwards on the few vectors that are wanted. It does the same with the rotations that make a tridiagonal matrix diagonal,
/// unless <see cref="SeparatedEigen" /> can do without them.
/// </remarks>
/// <param name="Values">The eigenvalues, largest first.</param>
/// <param name="Vectors">An n x count matrix, row after row, whose orthonormal columns are the eigenvectors.</param>
[Experimental(Experiments.LowLevel)]
public sealed record SymmetricEigen(double[] Values, double[] Vectors)
{
    private const int VectorsPerThread = 32;
    private const int VectorsReflectedTogether = 5;
    private const int LeastSideToBisect = 64;

    // Rounding leaves eigenvalues of about 1e-15 of the largest where the true ones are 0.
    private const double RankTolerance = 1e-13;

    /// <summary>Solves a finite n x n matrix. Only its lower triangle is read, and it is overwritten.</summary>
    public static SymmetricEigen Leading(Memory<double> matrix, int n, int count, Cpu cpu)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan((uint)count, (uint)n, nameof(count));
        int exponent = Normalize(matrix.Span, n);
        var reflections = new Tridiagonalization(matrix, n, cpu);
        var values = new double[count];
        var rows = new double[n * count];
        bool isSolved = n >= LeastSideToBisect
            && SeparatedEigen.TrySolve(reflections.Diagonal, reflections.OffDiagonal, values, rows, cpu.Cancellation);
        if (!isSolved)
        {
            Rotate(reflections, values, rows, cpu);
        }

        int share = Math.Clamp(count / (4 * cpu.Threads), VectorsReflectedTogether, VectorsPerThread);
        cpu.ForRanges(count, share, (first, some) => reflections.Undo(rows.AsSpan(first * n, some * n), cpu.Cancellation));
        var vectors = new double[rows.Length];
        MatrixLayout.Transpose(rows, n, vectors, count);
        return new SymmetricEigen(Array.ConvertAll(values, value => Math.ScaleB(value, exponent)), vectors);
    }

    /// <summary>
    /// Replaces b by the shortest x with A x = b, for a positive semi-definite A. Reads and overwrites A's lower triangle.
    /// </summary>
    public static void SolveLeastNorm(Memory<double> matrix, Span<double> b, Cpu cpu)
    {
        int exponent = Normalize(matrix.Span, b.Length);
        var reflections = new Tridiagonalization(matrix, b.Length, cpu);
        using var rotations = new TridiagonalQr(reflections.Diagonal, reflections.OffDiagonal, cpu.Cancellation);
        reflections.Apply(b);
        rotations.Apply(b);
        double noise = RankTolerance * rotations.Eigenvalues.Max();
        for (int i = 0; i < b.Length; i++)
        {
            b[i] = rotations.Eigenvalues[i] > noise ? Math.ScaleB(b[i] / rotations.Eigenvalues[i], -exponent) : 0;
        }

        rotations.Undo(b, 1, cpu.Cancellation);
        reflections.Undo(b, cpu.Cancellation);
    }

    /// <summary>Finds the largest eigenvalues of the tridiagonal form, and their vectors as rows, however close they lie.</summary>
    private static void Rotate(Tridiagonalization form, double[] values, double[] rows, Cpu cpu)
    {
        int n = form.Diagonal.Length;
        using var rotations = new TridiagonalQr(form.Diagonal, form.OffDiagonal, cpu.Cancellation);
        var chosen = new int[values.Length];
        Selection.TopK.SelectSmallest(Array.ConvertAll(rotations.Eigenvalues, value => -value), chosen);
        MatrixLayout.Pick<double>(rotations.Eigenvalues, chosen, values);
        cpu.ForRanges(values.Length, VectorsPerThread, (first, width) =>
        {
            var block = new double[n * width];
            for (int j = 0; j < width; j++)
            {
                block[(chosen[first + j] * width) + j] = 1;
            }

            rotations.Undo(block, width, cpu.Cancellation);
            MatrixLayout.Transpose(block, width, rows.AsSpan(first * n), n);
        });
    }

    // Scaling by a power of two is exact, and keeps the squares of the elements in range.
    [MethodImpl(Simd.Hot)]
    private static int Normalize(Span<double> matrix, int n)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(n);
        ArgumentOutOfRangeException.ThrowIfLessThan(matrix.Length, (long)n * n);
        double largest = 0;
        for (int i = 0; i < n; i++)
        {
            foreach (double value in matrix.Slice(i * n, i + 1))
            {
                largest = Math.Abs(value) > largest ? Math.Abs(value) : largest;
            }
        }

        int exponent = largest > 0 ? Math.Max(Math.ILogB(largest), -1000) : 0;
        for (int i = 0; i < n; i++)
        {
            VectorOps.Scale(matrix.Slice(i * n, i + 1), Math.ScaleB(1.0, -exponent));
        }

        return exponent;
    }
}
