using SparkMl.Execution;
using SparkMl.Kernels;
using SparkMl.Persistence;

namespace SparkMl;

/// <summary>Finds what <see cref="MeansTask" /> does from the values other than 0, which each partition returns.</summary>
/// <remarks>Very wide rows make very many partitions, and a mean for every position of each would far outweigh the rows.</remarks>
internal sealed class SparseMeansTask : IPartitionTask<Partition>
{
    private const int LeastWidth = 8192;
    private const int ProbedRows = 16;

    /// <summary>Whether numeric columns are very wide, and their first rows nearly all zeros.</summary>
    public static bool Suits(Frame numbers, Job job) => numbers.Schema.Sum(field => field.Width) >= LeastWidth
        && NonZeros.AreRareIn(Join(numbers.Head(ProbedRows, job with { Progress = null })));

    /// <exception cref="BadDataException">A value is infinite.</exception>
    public static (double[] Means, long[] Counts) Run(ISession session, int width)
    {
        var means = new double[width];
        (long[] nonZero, long[] missing) = (new long[width], new long[width]);
        long rows = 0;
        session.Run(new SparseMeansTask(), part =>
        {
            var entries = (SparseColumn)part.Columns[0];
            rows += part.RowCount;
            foreach ((int position, double value) in entries.Positions.Zip(entries.Values))
            {
                if (double.IsNaN(value))
                {
                    missing[position]++;
                }
                else
                {
                    means[position] += (value - means[position]) / ++nonZero[position];
                }
            }
        });

        long[] counts = Array.ConvertAll(missing, count => rows - count);
        for (int i = 0; i < width; i++)
        {
            means[i] *= (double)nonZero[i] / Math.Max(1, counts[i]);
        }

        return (means, counts);
    }

    public Partition Run(Partition partition, TaskContext context)
    {
        for (int i = 0; i < partition.Schema.Count; i++)
        {
            NumericColumn column = partition.Numbers(i);
            if (column.FindBeyond(NeighborIndex.MaxMagnitude) is not null)
            {
                NumericColumn filled = FillValues.Apply(column, new double[column.Width]);
                partition.WithColumns(new Schema(partition.Schema[i]), [filled]).RequireFinite();
            }
        }

        NumericColumn entries = NonZeros.Compress(Join(partition));
        return new Partition(new Schema(Field.Vector(ColumnNames.Features, entries.Width)), [entries]);
    }

    public void Save(StateWriter state)
    {
    }

    private static NumericColumn Join(Partition rows) => VectorAssemblerModel.Join([.. rows.Columns.Cast<NumericColumn>()]);
}
