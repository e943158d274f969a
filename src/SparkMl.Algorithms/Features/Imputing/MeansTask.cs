using SparkMl.Execution;
using SparkMl.Kernels;
using SparkMl.Persistence;

namespace SparkMl;

/// <summary>
/// Returns the mean of the present values at each position of a partition's numeric columns, then their counts, then the rows.
/// </summary>
internal sealed class MeansTask : IPartitionTask<Sums>
{
    /// <exception cref="BadDataException">There are no rows, or a value is infinite.</exception>
    public static (double[] Means, long[] Counts) Run(ISession session, int width)
    {
        (double[] means, long[] counts, double rows) = (new double[width], new long[width], 0);
        session.Run(new MeansTask(), part =>
        {
            // A running mean keeps a constant column's value exactly, which a sum divided by a count would not.
            rows += part.Values[^1];
            for (int i = 0; i < width; i++)
            {
                counts[i] += (long)part.Values[width + i];
                means[i] += (part.Values[i] - means[i]) * (part.Values[width + i] / Math.Max(1, counts[i]));
            }
        });
        return rows > 0 ? (means, counts) : throw FeatureValues.NoRows();
    }

    public Sums Run(Partition partition, TaskContext context)
    {
        NumericColumn[] columns = [.. partition.Columns.Cast<NumericColumn>()];
        Moments[] moments = columns.All(column => column.FindBeyond(NeighborIndex.MaxMagnitude) is null)
            ? [Moments.Of(VectorAssemblerModel.Join(columns), [], context.Cpu)]
            : [.. Enumerable.Range(0, columns.Length).SelectMany(column => EachPosition(partition, column, context.Cpu))];
        return new Sums(
        [
            .. moments.SelectMany(part => part.Mean.ToArray()),
            .. moments.SelectMany(part => Enumerable.Repeat((double)part.Count, part.Width)),
            partition.RowCount,
        ]);
    }

    public void Save(StateWriter state)
    {
    }

    private static IEnumerable<Moments> EachPosition(Partition partition, int index, Cpu cpu)
    {
        NumericColumn column = partition.Numbers(index);
        partition.WithColumns(new Schema(partition.Schema[index]), [FillValues.Apply(column, new double[column.Width])]).RequireFinite();
        for (int position = 0; position < column.Width; position++)
        {
            double[] present =
                [.. Enumerable.Range(0, column.RowCount).Select(row => column[row, position]).Where(value => !double.IsNaN(value))];
            yield return Moments.Of(NumericColumn.Of(present), [], cpu);
        }
    }
}
