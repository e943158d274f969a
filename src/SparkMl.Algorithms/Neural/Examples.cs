using System.Runtime.CompilerServices;

namespace SparkMl;

/// <summary>
/// A partition's labels and weights as a network learns from them. They stay in place, while its features may be dropped.
/// </summary>
internal sealed class Examples
{
    private Examples(Partition partition, NetworkProblem problem)
    {
        Weights = Labels.Weights(partition);
        SkipsZeros = problem.Inputs.FitsFloats && !problem.IsThin(0) && partition.Numbers(0).HasManyZeros();

        // Weights near 1 keep sums of floats in range.
        VectorOps.Scale<double>(Weights, 1 / problem.MeanWeight);
        if (problem.Classes is null)
        {
            Targets = new double[partition.RowCount];
            problem.Label.Read(partition.Numbers(1), 0, Targets);
        }
        else
        {
            Targets = AsTargets(Labels.Positions(partition, problem.Classes));
        }
    }

    /// <summary>The rows that have any weight.</summary>
    public int[] Rows => field ??= FindWeighted();

    /// <summary>Each row's class position, or its conditioned label.</summary>
    public double[] Targets { get; }

    public double[]? Weights { get; }

    /// <summary>Whether the first layer should skip the features' zeros. That follows from their values, not their storage.</summary>
    public bool SkipsZeros { get; }

    public static Examples Of(Partition partition, NetworkProblem problem, TaskContext context) =>
        context.Memo(() => new Examples(partition, problem));

    [MethodImpl(Simd.Hot)]
    private static double[] AsTargets(int[] positions)
    {
        var targets = new double[positions.Length];
        for (int row = 0; row < targets.Length; row++)
        {
            targets[row] = positions[row];
        }

        return targets;
    }

    [MethodImpl(Simd.Hot)]
    private int[] FindWeighted()
    {
        var rows = new int[Targets.Length];
        int count = 0;
        for (int row = 0; row < rows.Length; row++)
        {
            rows[count] = row;
            count += Weights is null || Weights[row] > 0 ? 1 : 0;
        }

        return count == rows.Length ? rows : rows[..count];
    }
}
