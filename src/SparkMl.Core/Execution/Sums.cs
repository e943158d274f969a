using SparkMl.Kernels;
using SparkMl.Persistence;

namespace SparkMl.Execution;

/// <summary>The commonest result of a task: numbers that add up across partitions.</summary>
public sealed class Sums(double[] values) : ISaveable
{
    /// <summary>The numbers.</summary>
    public ReadOnlySpan<double> Values => values;

    /// <summary>Adds the numbers to a running total of the same length.</summary>
    public void AddTo(Span<double> total) => VectorOps.Add<double>(total, values);

    void ISaveable.Save(StateWriter state) => state.AddArray<double>("values", values);

    internal static Sums Load(StateReader state) => new(state.GetArray<double>("values"));
}
