using System.Runtime.CompilerServices;

namespace SparkMl;

/// <summary>Finds the leading eigenvectors of the scatter matrix of a frame's vectors.</summary>
/// <remarks>
/// A solver's error is a share of the largest eigenvalue, so it cannot see axes that are far narrower than the first. The axes
/// that it did resolve are then taken out of the rows themselves, and it solves what is left.
/// </remarks>
internal static class PrincipalAxes
{
    private const double TiedMagnitude = 1 - 1e-9;

    // An eigenvalue this far below the largest still has seven digits.
    private const double Resolution = 1e-9;

    // This far below the narrowest feature's scatter, nothing but rounding is left to find.
    private const double Rounding = 1e-20;

    private const int FewAxes = 16;

    /// <summary>Refuses what is too large whatever the values are, and so can be refused before reading them.</summary>
    public static void RequireRoom(int width, int count)
    {
        MemoryNeed.Require(
            2.0 * sizeof(double) * count * width, $"{Display.Count(count, "component")} of {Display.Count(width, "value")}", "Lower k.");
        NumericColumn.CheckedSize(count, width);
    }

    /// <summary>Finds the axes of a frame's only column, on which a session is open.</summary>
    public static SymmetricEigen Find(Frame vectors, ISession session, Moments moments, int count, Job job)
    {
        double[] varying = Array.FindAll(moments.Squares.ToArray(), squares => squares > 0);
        var solver = SolverChoice.For(session, moments, count);
        if (solver.Iterates)
        {
            using var rows = new CenteredRows(vectors, moments, solver, job);
            return Find(new ImplicitScatter(rows, varying.Length > 0 ? varying.Min() : 0, job), moments, varying, count, job.Cpu);
        }

        if (moments.Count < moments.Width)
        {
            return Find(new GatheredRows(session, moments, job.Cpu), moments, varying, count, job.Cpu);
        }

        using var scatter = new SummedScatter(session, moments, count, job.Cpu);
        return Find(scatter, moments, varying, count, job.Cpu);
    }

    private static SymmetricEigen Find(IScatter scatter, Moments moments, double[] varying, int count, Cpu cpu)
    {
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

        for (int axis = 0; axis < count; axis++)
        {
            FixSign(axes[axis]);
        }

        double[] vectors = GC.AllocateUninitializedArray<double>(axes.Values.Length);
        MatrixLayout.Transpose(axes.Values, moments.Width, vectors, count);
        return new SymmetricEigen(axes.Scatters, vectors);
    }

    // Many axes of one scale and then none is what collinear features look like, and taking many out is slow.
    private static bool MayHideAxes(double unresolved, int resolved, double narrowestFeature) =>
        unresolved > (resolved <= FewAxes ? Rounding : 1) * narrowestFeature;

    // Magnitudes that differ by rounding alone count as tied, so that rounding cannot flip an axis.
    [MethodImpl(Simd.Hot)]
    private static void FixSign(Span<double> axis)
    {
        double leader = 0;
        foreach (double entry in axis)
        {
            leader = Math.Abs(entry) * TiedMagnitude > Math.Abs(leader) ? entry : leader;
        }

        for (int i = 0; i < axis.Length && leader < 0; i++)
        {
            axis[i] = 0 - axis[i];
        }
    }
}
