using SparkMl.Execution;
using SparkMl.Persistence;

namespace SparkMl;

/// <summary>Checks a partition's only column as labels, and returns the distinct ones.</summary>
internal sealed class ClassesTask : IPartitionTask<Partition>
{
    /// <summary>The classes that a classifier finds in a frame. Rows to which it gives no weight are absent.</summary>
    public static ClassList Run(Frame data, IClassifier classifier, Job job)
    {
        string? weightCol = classifier.FindWeightCol() is { } name ? data.Schema.Find(name)?.Name : null;
        return Run(WeightFilter.Apply(data, weightCol), classifier.LabelCol, job, weighted: weightCol is not null);
    }

    /// <summary>The classes of a frame's label column.</summary>
    public static ClassList Run(Frame data, string labelCol, Job job, bool weighted = false)
    {
        ClassList? all = null;
        job.Run(data.Select(labelCol), new ClassesTask(), part =>
        {
            ClassList classes = Labels.Classes(part.Columns[0], labelCol);
            all = Labels.Union(all ?? classes, classes, labelCol);
        });
        return all is { Count: > 0 } ? all : throw FeatureValues.NoRows(weighted);
    }

    public Partition Run(Partition partition, TaskContext context) =>
        new(partition.Schema, [Labels.ToColumn(Labels.Classes(Labels.Require(partition, 0), partition.Schema[0].Name))]);

    public void Save(StateWriter state)
    {
    }
}
