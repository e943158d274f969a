using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using SparkMl.Kernels;

namespace SparkMl.Authoring;

/// <summary>The largest eigenvalues of a symmetric matrix, and their eigenvectors.</summary>
/// <remarks>
/// Reflections make the matrix tridiagonal, and rotations make that diagonal. A full solver applies both to all n vectors as it
/// goes. This one records them, and replays them backwards on the few vectors that are wanted.
/// </remarks>
/// <param name="Values">The eigenvalues, largest first.</param>
/// <param name="Vectors">An n x count matrix, row after row, whose orthonormal columns are the eigenvectors.</param>
[Experimental(Experiments.LowLevel)]
public sealed record SymmetricEigen(double[] Values, double[] Vectors)
{
    private const int VectorsPerThread = 32;

    // Rounding leaves eigenvalues of about 1e-15 of the largest where the true ones are 0.
    private const double RankTolerance = 1e-13;

    /// <summary>Solves a finite n x n matrix. Only its lower triangle is read, and it is overwritten.</summary>
    public static SymmetricEigen Leading(Memory<double> matrix, int n, int count, Cpu cpu)
    {
        int exponent = Normalize(matrix.Span, n);
        var reflections = new Tridiagonalization(matrix, n, cpu);
        using var rotations = new TridiagonalQr(reflections.Diagonal, reflections.OffDiagonal, cpu.Cancellation);
        var chosen = new int[count];
        Selection.TopK.SelectSmallest(Array.ConvertAll(rotations.Eigenvalues, value => -value), chosen);

        var vectors = new double[n * count];
        cpu.ForRanges(count, VectorsPerThread, (first, width) =>
        {
            var block = new double[n * width];
            for (int j = 0; j < width; j++)
            {
                block[(chosen[first + j] * width) + j] = 1;
            }

            rotations.Undo(block, width, cpu.Cancellation);
            var rows = new double[block.Length];
            MatrixLayout.Transpose(block, width, rows, n);
            reflections.Undo(rows, cpu.Cancellation);
            MatrixLayout.Transpose(rows, n, vectors.AsSpan(first), count);
        });
        return new SymmetricEigen(Array.ConvertAll(chosen, i => Math.ScaleB(rotations.Eigenvalues[i], exponent)), vectors);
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
