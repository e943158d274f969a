using SparkMl.Kernels;

namespace SparkMl;

/// <summary>A partition as a network learns from it. It stays beside the partition from one iteration to the next.</summary>
internal sealed class Examples
{
    public Examples(Partition partition, NetworkProblem problem)
    {
        (Features, Weights) = (partition.Numbers(0), Labels.Weights(partition));
        Rows = [.. Enumerable.Range(0, partition.RowCount).Where(row => Weights is null || Weights[row] > 0)];

        // Weights near 1 keep sums of floats in range.
        VectorOps.Scale<double>(Weights, 1 / problem.MeanWeight);
        if (problem.Classes is null)
        {
            Targets = new double[partition.RowCount];
            problem.Label.Read<double>(partition.Numbers(1), 0, Targets);
        }
        else
        {
            Targets = Array.ConvertAll(Labels.Positions(partition.Columns[1], problem.Classes), position => (double)position);
        }
    }

    public NumericColumn Features { get; }

    /// <summary>The rows that have any weight.</summary>
    public int[] Rows { get; }

    /// <summary>Each row's class position, or its conditioned label.</summary>
    public double[] Targets { get; }

    public double[]? Weights { get; }
}
