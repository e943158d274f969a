using System.Runtime.CompilerServices;
using SparkMl.Execution;
using SparkMl.Kernels;

namespace SparkMl;

/// <summary>Finds the leading eigenvectors of the scatter matrix of a session's vectors.</summary>
internal static class PrincipalAxes
{
    private const int MaxMatrixSide = 16_384;
    private const double TiedMagnitude = 1 - 1e-9;

    public static SymmetricEigen Find(ISession session, Moments moments, int count, Cpu cpu)
    {
        if (Math.Min(moments.Count, moments.Width) > MaxMatrixSide)
        {
            throw new BadDataException(
                $"{Display.Count(moments.Count, "row")} of {Display.Count(moments.Width, "value")} are too many for an exact solution; " +
                $"one of the two must be at most {Display.Count(MaxMatrixSide)}.");
        }

        double[] mean = moments.Mean.ToArray();
        SymmetricEigen axes = moments.Count >= moments.Width
            ? FromScatter(session, mean, Positions(moments, count), count, cpu)
            : FromRows(session, mean, (int)moments.Count, count, cpu);
        FixSigns(axes.Vectors, count);
        return axes;
    }

    // A constant position has no share in any axis that varies. And a later position meets more of the triangle, so it saves
    // most to put those last whose zeros can be skipped. Among pixels and counts, those vary least.
    private static int[] Positions(Moments moments, int count)
    {
        int[] byVariance = new int[moments.Width];
        Selection.ArgSort.SelectSmallest(Array.ConvertAll(moments.Squares.ToArray(), squares => -squares), byVariance);
        int[] kept = byVariance[..Math.Max(count, moments.Width - moments.Squares.Count(0.0))];
        return Conversions.NarrowestStorage([.. moments.Min, .. moments.Max]) == Storage.Bytes ? kept : [.. kept.Order()];
    }

    private static SymmetricEigen FromScatter(ISession session, double[] mean, int[] positions, int count, Cpu cpu)
    {
        using var scatter = new Rented<double>(positions.Length * positions.Length);
        ScatterTask.Run(session, mean, positions, scatter.Memory);
        SymmetricEigen axes = SymmetricEigen.Leading(scatter.Memory, positions.Length, count, cpu);
        var vectors = new double[mean.Length * count];
        for (int i = 0; i < positions.Length; i++)
        {
            Array.Copy(axes.Vectors, i * count, vectors, positions[i] * count, count);
        }

        return axes with { Vectors = vectors };
    }

    // With fewer rows than columns, the rows are smaller than their scatter matrix, and X X' has the same eigenvalues as X' X.
    private static SymmetricEigen FromRows(ISession session, double[] mean, int rowCount, int count, Cpu cpu)
    {
        int width = mean.Length;
        var centered = new double[NumericColumn.CheckedSize(rowCount, width)];
        int filled = 0;
        session.Run(new CollectTask(), part =>
        {
            ScatterTask.ReadCentered(part.Numbers(0), 0, mean, centered.AsSpan(filled, part.RowCount * width));
            filled += part.RowCount * width;
        });

        var rows = new MatrixSpan<double>(centered, rowCount, width);
        var products = new double[rowCount * rowCount];
        MatrixProduct.AddLowerGram(rows.Transposed, products, cpu);
        int solved = Math.Min(count, rowCount);
        SymmetricEigen dual = SymmetricEigen.Leading(products, rowCount, solved, cpu);

        var axes = new double[NumericColumn.CheckedSize(count, width)];
        MatrixProduct.Multiply(
            new MatrixSpan<double>(dual.Vectors, rowCount, solved).Transposed, rows, axes.AsSpan(0, solved * width), cpu);
        Orthonormalize(axes, width, cpu.Cancellation);
        var columns = new double[axes.Length];
        MatrixLayout.Transpose(axes, width, columns, count);
        return new SymmetricEigen([.. dual.Values, .. new double[count - solved]], columns);
    }

    // Past the data's rank an axis is zero or noise. Any direction at right angles to the others is right there.
    private static void Orthonormalize(double[] axes, int width, CancellationToken cancellation)
    {
        var covered = new double[width];
        for (int start = 0; start < axes.Length; start += width)
        {
            cancellation.ThrowIfCancellationRequested();
            Span<double> axis = axes.AsSpan(start, width);
            if (!MakeUnitAndPerpendicular(axis, axes.AsSpan(0, start)))
            {
                axis.Clear();
                axis[Array.IndexOf(covered, covered.Min())] = 1;
                MakeUnitAndPerpendicular(axis, axes.AsSpan(0, start));
            }

            VectorOps.AddSquares<double>(covered, axis, 1);
        }
    }

    private static bool MakeUnitAndPerpendicular(Span<double> axis, ReadOnlySpan<double> earlier)
    {
        double before = VectorOps.Dot(axis, axis);

        // The second pass removes what rounding left over in the first.
        for (int pass = 0; pass < 2; pass++)
        {
            for (int start = 0; start < earlier.Length; start += axis.Length)
            {
                ReadOnlySpan<double> other = earlier.Slice(start, axis.Length);
                VectorOps.AddScaled(axis, other, -VectorOps.Dot(axis, other));
            }
        }

        double after = VectorOps.Dot(axis, axis);
        VectorOps.Scale(axis, 1 / Math.Sqrt(after));
        return after > 1e-12 * before && double.IsNormal(after);
    }

    // Magnitudes that differ by rounding alone count as tied, so that rounding cannot flip an axis.
    [MethodImpl(Simd.Hot)]
    private static void FixSigns(double[] vectors, int count)
    {
        for (int axis = 0; axis < count; axis++)
        {
            double leader = 0;
            for (int i = axis; i < vectors.Length; i += count)
            {
                leader = Math.Abs(vectors[i]) * TiedMagnitude > Math.Abs(leader) ? vectors[i] : leader;
            }

            for (int i = axis; i < vectors.Length && leader < 0; i += count)
            {
                vectors[i] = 0 - vectors[i];
            }
        }
    }
}
