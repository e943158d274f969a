using SparkMl.Execution;
using SparkMl.Persistence;

namespace SparkMl;

/// <summary>Checks a partition's only column as labels, and returns the distinct ones.</summary>
internal sealed class ClassesTask : IPartitionTask<Partition>
{
    /// <summary>The classes of a frame's label column.</summary>
    public static ClassList Run(Frame data, string labelCol, Job job)
    {
        ClassList? all = null;
        job.Run(data.Select(labelCol), new ClassesTask(), part =>
        {
            ClassList classes = Labels.Classes(part.Columns[0], labelCol);
            all = Labels.Union(all ?? classes, classes, labelCol);
        });
        return all is { Count: > 0 } ? all : throw FeatureValues.NoRows();
    }

    public Partition Run(Partition partition, TaskContext context) =>
        new(partition.Schema, [Labels.ToColumn(Labels.Classes(Labels.Require(partition, 0), partition.Schema[0].Name))]);

    public void Save(StateWriter state)
    {
    }
}
