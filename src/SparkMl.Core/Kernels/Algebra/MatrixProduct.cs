using System.Diagnostics.CodeAnalysis;
using System.Numerics;
using System.Runtime.InteropServices;

namespace SparkMl.Kernels;

/// <summary>The matrix product of floats or doubles that every stage shares.</summary>
/// <remarks>
/// Each element is one chain of multiply-adds in the order of the inner dimension. So the result is the same bit for bit
/// whatever the threads, the vector width, or the number of rows multiplied at once. Results are laid out row after row.
/// </remarks>
public static unsafe class MatrixProduct
{
    private const long StepsWorthAThread = 1 << 22;

    // Multiples of every tile's height, and of every panel's width.
    private const int RowUnit = 48;
    private const int ColumnUnit = 64;

    /// <summary>Sets <paramref name="result" /> to the product, or adds the product to it.</summary>
    public static void Multiply<T>(MatrixSpan<T> left, MatrixSpan<T> right, Span<T> result, Cpu? cpu = null, bool accumulate = false)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        Multiply<T, ProductTerm>(left, right, result, cpu ?? Cpu.Default, accumulate, lowerOnly: false);

    /// <summary>Sets <paramref name="result" /> to the product, or adds the product to it. On one thread it allocates nothing.</summary>
    public static void Multiply<T>(MatrixSpan<T> left, PackedMatrix<T> right, Span<T> result, Cpu? cpu = null, bool accumulate = false)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        CheckShapes(left, right.Rows, right.Columns, result);
        fixed (T* a = left.Values, c = result)
        {
            var block = new ProductBlock<T, ProductTerm>(
                Point(left, a), new(right.Panels.Pointer, 0, 0), new(c, right.Columns, 1), left.Columns)
            {
                EndRow = left.Rows,
                EndColumn = right.Columns,
                RightIsPacked = true,
                SkipsZeros = left.HasManyZeros,
                Accumulate = accumulate,
            };
            Run(block, right.Width, cpu ?? Cpu.Default);
        }

        GC.KeepAlive(right);
    }

    /// <summary>Adds the products of all pairs of columns to the lower triangle of a square matrix. The rest becomes unspecified.</summary>
    [Experimental(Experiments.LowLevel)]
    public static void AddLowerGram<T>(MatrixSpan<T> matrix, Span<T> result, Cpu cpu)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        Multiply<T, ProductTerm>(matrix.Transposed, matrix, result, cpu, accumulate: true, lowerOnly: true);

    /// <summary>The same in integers, where each element holds two rows' values as <see cref="ShortPairs" />.</summary>
    internal static void AddLowerGramOfPairs(ReadOnlySpan<int> pairs, int width, bool hasManyZeros, Span<int> result, Cpu cpu)
    {
        var matrix =
            new MatrixSpan<float>(MemoryMarshal.Cast<int, float>(pairs), pairs.Length / width, width) { HasManyZeros = hasManyZeros };
        Multiply<float, ShortPairs>(
            matrix.Transposed, matrix, MemoryMarshal.Cast<int, float>(result), cpu, accumulate: true, lowerOnly: true);
    }

    private static void Multiply<T, TTerm>(
        MatrixSpan<T> left, MatrixSpan<T> right, Span<T> result, Cpu cpu, bool accumulate, bool lowerOnly)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TTerm : struct, ITerm
    {
        CheckShapes(left, right.Rows, right.Columns, result);
        if (result.Overlaps(right.Values))
        {
            throw new ArgumentException("The result must not overlap a factor.", nameof(result));
        }

        fixed (T* a = left.Values, b = right.Values, c = result)
        {
            var block = new ProductBlock<T, TTerm>(Point(left, a), Point(right, b), new(c, right.Columns, 1), left.Columns)
            {
                EndRow = left.Rows,
                EndColumn = right.Columns,
                Accumulate = accumulate,
                LowerOnly = lowerOnly,
                SkipsZeros = left.HasManyZeros,
            };
            Run(block, cpu.Width, cpu);
        }
    }

    private static MatrixPointer<T> Point<T>(MatrixSpan<T> matrix, T* pinned)
        where T : unmanaged => new(pinned, matrix.RowStep, matrix.ColumnStep);

    private static void CheckShapes<T>(MatrixSpan<T> left, int rightRows, int rightColumns, Span<T> result)
        where T : unmanaged
    {
        if (typeof(T) != typeof(float) && typeof(T) != typeof(double))
        {
            throw new NotSupportedException("Matrices must hold floats or doubles.");
        }

        if (left.Columns != rightRows || (long)left.Rows * rightColumns != result.Length)
        {
            throw new ArgumentException(
                $"A {left.Rows} x {left.Columns} matrix times a {rightRows} x {rightColumns} matrix does not give {result.Length} values.");
        }

        if (result.Overlaps(left.Values))
        {
            throw new ArgumentException("The result must not overlap a factor.", nameof(result));
        }
    }

    private static void Run<T, TTerm>(ProductBlock<T, TTerm> whole, SimdWidth width, Cpu cpu)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TTerm : struct, ITerm
    {
        whole.Cancellation = cpu.Cancellation;
        if (!cpu.HasIdleThreads || (long)whole.EndRow * whole.EndColumn * whole.Depth < 2 * StepsWorthAThread)
        {
            Simd.Run<ProductBlock<T, TTerm>, T>(width, ref whole);
        }
        else
        {
            RunInParallel(whole, width, cpu);
        }
    }

    private static void RunInParallel<T, TTerm>(ProductBlock<T, TTerm> whole, SimdWidth width, Cpu cpu)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TTerm : struct, ITerm
    {
        // Cutting columns packs each part of the right side once; cutting rows packs all of it again for every piece.
        bool byColumns = whole.EndColumn >= 8 * ColumnUnit * cpu.Threads || whole.EndColumn >= whole.EndRow;
        int extent = byColumns ? whole.EndColumn : whole.EndRow;
        int unit = byColumns ? ColumnUnit : RowUnit;
        cpu.ForRanges(extent, Alignment.RoundUp(Math.Max(1, extent / (4 * cpu.Threads)), unit), (first, length) =>
        {
            ProductBlock<T, TTerm> part = byColumns
                ? whole with { FirstColumn = first, EndColumn = first + length }
                : whole with { FirstRow = first, EndRow = first + length };
            Simd.Run<ProductBlock<T, TTerm>, T>(width, ref part);
        });
    }
}
