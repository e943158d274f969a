using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;

namespace SparkMl.Authoring;

/// <summary>Rearranges matrices that are laid out row after row.</summary>
[Experimental(Experiments.LowLevel)]
public static class MatrixLayout
{
    /// <summary>Writes each column of a matrix as a row, and starts those rows <paramref name="stride" /> apart.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Transpose<T>(ReadOnlySpan<T> matrix, int columns, Span<T> destination, int stride)
    {
        for (int column = 0, rows = matrix.Length / columns; column < columns; column++)
        {
            Span<T> line = destination.Slice(column * stride, rows);
            for (int row = 0, i = column; row < line.Length; row++, i += columns)
            {
                line[row] = matrix[i];
            }
        }
    }

    /// <summary>Copies the listed positions of a row to the start of another.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Pick<T>(ReadOnlySpan<T> row, ReadOnlySpan<int> positions, Span<T> destination)
    {
        destination = destination[..positions.Length];
        for (int i = 0; i < positions.Length; i++)
        {
            destination[i] = row[positions[i]];
        }
    }
}
