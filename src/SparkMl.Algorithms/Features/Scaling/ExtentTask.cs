using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SparkMl.Execution;
using SparkMl.Kernels;
using SparkMl.Persistence;

namespace SparkMl;

/// <summary>How many values a position has, missing ones aside, between which they lie, and their plain sums.</summary>
internal readonly record struct Extent(double Count, double Least, double Greatest, double Sum, double SumOfSquares);

/// <summary>Returns the extent of each position of a partition's vectors, as five numbers each, and then its number of rows.</summary>
internal sealed class ExtentTask : IPartitionTask<Sums>
{
    /// <exception cref="BadDataException">There are no rows, or a value is infinite.</exception>
    public static Extent[] Run(ISession session, int width)
    {
        (Extent[] total, double rows) = (Empty(width), 0);
        session.Run(new ExtentTask(), part =>
        {
            ReadOnlySpan<Extent> extents = MemoryMarshal.Cast<double, Extent>(part.Values);
            rows += part.Values[^1];
            for (int i = 0; i < width; i++)
            {
                total[i] = Join(total[i], extents[i]);
            }
        });
        return rows > 0 ? total : throw FeatureValues.NoRows();
    }

    [MethodImpl(Simd.Hot)]
    public Sums Run(Partition partition, TaskContext context)
    {
        NumericColumn vectors = partition.Numbers(0);
        (Extent[] extents, double[] buffer) = (Empty(vectors.Width), new double[vectors.Width]);
        partition.WithColumns(partition.Schema, [FillValues.Apply(vectors, buffer)]).RequireFinite();
        for (int row = 0; row < vectors.RowCount; row++)
        {
            ReadOnlySpan<double> values = vectors.View<double>(row, 1, buffer);
            for (int i = 0; i < values.Length; i++)
            {
                double value = values[i];
                extents[i] = double.IsNaN(value) ? extents[i] : Join(extents[i], new Extent(1, value, value, value, value * value));
            }
        }

        return new Sums([.. MemoryMarshal.Cast<Extent, double>(extents), vectors.RowCount]);
    }

    public void Save(StateWriter state)
    {
    }

    private static Extent[] Empty(int width) =>
        [.. Enumerable.Repeat(new Extent(0, double.PositiveInfinity, double.NegativeInfinity, 0, 0), width)];

    [MethodImpl(Simd.Inline)]
    private static Extent Join(Extent a, Extent b) => new(
        a.Count + b.Count, Math.Min(a.Least, b.Least), Math.Max(a.Greatest, b.Greatest), a.Sum + b.Sum, a.SumOfSquares + b.SumOfSquares);
}
