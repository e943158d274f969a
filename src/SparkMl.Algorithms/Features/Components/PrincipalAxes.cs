using System.Runtime.CompilerServices;

namespace SparkMl;

/// <summary>Finds the leading eigenvectors of the scatter matrix of a session's vectors.</summary>
/// <remarks>
/// A solver's error is a share of the largest eigenvalue, so it cannot see axes that are far narrower than the first. The axes
/// that it did resolve are then taken out of the rows themselves, and it solves what is left.
/// </remarks>
internal static class PrincipalAxes
{
    private const int MaxMatrixSide = 16_384;
    private const double TiedMagnitude = 1 - 1e-9;

    // An eigenvalue this far below the largest still has seven digits.
    private const double Resolution = 1e-9;

    // This far below the narrowest feature's scatter, nothing but rounding is left to find.
    private const double Rounding = 1e-20;

    private const int FewAxes = 16;

    /// <summary>Refuses what is too large whatever the values are, and so can be refused before reading them.</summary>
    public static void RequireRoom(long rows, int width, int count)
    {
        string data = $"{Display.Count(rows, "row")} of {Display.Count(width, "value")}";
        if (Math.Min(rows, width) > MaxMatrixSide)
        {
            throw new BadDataException(
                $"{data} are too many for an exact solution; one of the two must be at most {Display.Count(MaxMatrixSide)}. " +
                "Use fewer features, or a sample of the rows.");
        }

        MemoryNeed.Require(
            2.0 * sizeof(double) * count * width, $"{Display.Count(count, "component")} of {Display.Count(width, "value")}", "Lower k.");
        if (rows < width)
        {
            MemoryNeed.Require(
                (double)sizeof(double) * rows * (width + rows), $"Gathering {data}", "Use fewer features, or a sample of the rows.");
            NumericColumn.CheckedSize(Math.Max(rows, count), width);
        }
    }

    public static SymmetricEigen Find(ISession session, Moments moments, int count, Cpu cpu)
    {
        RequireRoom(moments.Count, moments.Width, count);
        IScatter scatter = moments.Count >= moments.Width
            ? new SummedScatter(session, moments, count, cpu)
            : new GatheredRows(session, moments, cpu);
        double[] varying = [.. moments.Squares.ToArray().Where(squares => squares > 0)];
        int mostThatVary = (int)Math.Min(count, Math.Min(moments.Count - 1, varying.Length));

        var axes = new AxisList(count, moments.Width, cpu.Cancellation);
        scatter.FindRest(axes);
        while (axes.Settled < mostThatVary)
        {
            double unresolved = Resolution * axes.Scatters[axes.Settled];
            int resolved = axes.Scatters[axes.Settled..mostThatVary].Count(value => value >= unresolved);
            if (axes.Settled + resolved == mostThatVary || !MayHideAxes(unresolved, resolved, varying.Min()))
            {
                break;
            }

            scatter.Settle(axes, resolved);
            scatter.FindRest(axes);
        }

        var vectors = new double[axes.Values.Length];
        MatrixLayout.Transpose(axes.Values, moments.Width, vectors, count);
        FixSigns(vectors, count);
        return new SymmetricEigen(axes.Scatters, vectors);
    }

    // Many axes of one scale and then none is what collinear features look like, and taking many out is slow.
    private static bool MayHideAxes(double unresolved, int resolved, double narrowestFeature) =>
        unresolved > (resolved <= FewAxes ? Rounding : 1) * narrowestFeature;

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
