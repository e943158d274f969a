using System.Diagnostics.CodeAnalysis;
using System.Numerics;
using System.Runtime.CompilerServices;
using SparkMl.Kernels;

namespace SparkMl.Authoring;

/// <summary>The product of a matrix and another's transpose. Vectors run along the rows, so even one row on the left fills them.</summary>
/// <remarks>Each element is summed in as many interleaved chains as fill a cache line, whatever the vector width.</remarks>
[Experimental(Experiments.LowLevel)]
public static unsafe class RowDots
{
    /// <summary>Sets result[i, j] to the dot product of left row i and right row j, their padding included, on one thread.</summary>
    /// <remarks>The result's padding may change. It must overlap neither factor.</remarks>
    [MethodImpl(Simd.Hot)]
    public static void Multiply<T>(
        in PaddedMatrix<T> left, in PaddedMatrix<T> right, in PaddedMatrix<T> result, SimdWidth width, Lookahead? ahead = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (left.Columns == 0 || left.Columns != right.Columns || left.Rows != result.Rows || right.Rows != result.Columns)
        {
            throw new ArgumentException("The shapes of the matrices do not make a product.");
        }

        fixed (T* a = left.Values, b = right.Values, c = result.Values)
        {
            var sweep = new DotSweep<T, T>(left.Rows, right.Rows, left.PaddedColumns, ahead)
            {
                Left = new(a, left.Stride, 1),
                Right = new(b, right.Stride, 1),
                Result = new(c, result.Stride, 1),
            };
            Simd.Run<DotSweep<T, T>, T>(width, ref sweep);
        }
    }
}
