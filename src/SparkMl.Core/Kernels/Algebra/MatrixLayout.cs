using System.Runtime.CompilerServices;

namespace SparkMl.Kernels;

/// <summary>Rearranges matrices that are laid out row after row.</summary>
internal static class MatrixLayout
{
    /// <summary>Writes each column of a matrix as a row, and starts those rows <paramref name="stride" /> apart.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Transpose(ReadOnlySpan<double> matrix, int columns, Span<double> destination, int stride)
    {
        for (int row = 0, i = 0; i < matrix.Length; row++)
        {
            for (int column = 0; column < columns; column++)
            {
                destination[(column * stride) + row] = matrix[i++];
            }
        }
    }
}
