namespace SparkMl;

/// <summary>Finds the first label that is too small for a loss.</summary>
internal sealed partial class LabelFloorTask(double least) : IPartitionTask<Sums>
{
    /// <exception cref="BadDataException">There is one.</exception>
    public static void Require(ILoss loss, ExampleSummary summary, Frame examples, Job job)
    {
        if (summary.Classes is null && summary.Label.Min[0] < loss.LeastLabel)
        {
            using ISession session = job.Engine.Open(examples, job with { Progress = null }, keepPartitions: false);
            session.Aggregate(new LabelFloorTask(loss.LeastLabel));
        }
    }

    public Sums Run(Partition partition, TaskContext context)
    {
        int column = partition.Schema.PositionOf(ColumnRole.Label);
        double[] labels = partition.Numbers(column).ToArray();
        int row = Array.FindIndex(labels, label => label < least);
        return row < 0 ? new Sums([]) : throw partition.BadRow(
            row,
            $"the label in column {Display.Quote(partition.Schema[column].SlotAt(0).Name)} is {Display.Number(labels[row])}, " +
            $"but this loss needs labels {(least > 0 ? "above 0" : "of at least 0")}.");
    }
}
