using System.Diagnostics.CodeAnalysis;
using System.Numerics;
using System.Runtime.CompilerServices;
using SparkMl.Kernels;

namespace SparkMl.Authoring;

/// <summary>A matrix product on one thread, for factors that change too often to be worth packing.</summary>
/// <remarks>Each element is one chain of multiply-adds in the order of the inner dimension, whatever the vector width.</remarks>
/// <param name="width">The vector width.</param>
/// <param name="ahead">What to ask memory for meanwhile.</param>
[Experimental(Experiments.LowLevel)]
public readonly unsafe struct PaddedProduct<T>(SimdWidth width, Lookahead? ahead = null)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Whether the transpose of the left side is meant.</summary>
    public bool TransposesLeft { get; init; }

    /// <summary>Whether to skip the left side's zeros. That changes the speed alone, if both sides are finite.</summary>
    public bool SkipsZeros { get; init; }

    /// <summary>What the product is added to: nothing, the result itself, or one row that stands for all.</summary>
    public PaddedMatrix<T> Start { get; init; }

    /// <summary>Sets a result that overlaps neither factor. Its padding may get the products with the right side's padding.</summary>
    [MethodImpl(Simd.Hot)]
    public void Multiply(in PaddedMatrix<T> left, in PaddedMatrix<T> right, in PaddedMatrix<T> result)
    {
        int rows = TransposesLeft ? left.Columns : left.Rows;
        int depth = TransposesLeft ? left.Rows : left.Columns;
        bool startFits = Start.Rows == 0 || (Start.Columns == result.Columns && (Start.Rows == 1 || Start.Rows == rows));
        if (depth == 0 || depth != right.Rows || rows != result.Rows || right.Columns != result.Columns || !startFits)
        {
            throw new ArgumentException("The shapes of the matrices do not make a product.");
        }

        if (result.Columns == 0)
        {
            return;
        }

        fixed (T* a = left.Values, b = right.Values, c = result.Values, start = Start.Values)
        {
            var sweep = new PaddedSweep<T, T>(rows, depth, result.Columns, SkipsZeros, ahead)
            {
                Left = TransposesLeft ? new(a, 1, left.Stride) : new(a, left.Stride, 1),
                Right = new(b, right.Stride, 1),
                Result = new(c, result.Stride, 1),
                Start = new(start, Start.Rows > 1 ? Start.Stride : 0, 1),
            };
            Simd.Run<PaddedSweep<T, T>, T>(width, ref sweep);
        }
    }
}
