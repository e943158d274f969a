namespace SparkMl;

/// <summary>A source that knows its partitions but not their sizes, such as the results of queries. They may be tied to workers.</summary>
/// <remarks>
/// A frame learns the sizes as it first reads the partitions. From then on, a partition that changes its size is an error.
/// </remarks>
public abstract class UnsizedSource : FrameSource
{
    /// <summary>The number of partitions. Any of them may turn out to be empty.</summary>
    public abstract int PartitionCount { get; }

    /// <summary>Reads every partition in this process to count its rows. Frames never call it; use <c>Frame.Count</c>.</summary>
    public sealed override IReadOnlyList<int> PartitionSizes =>
        field ??= [.. Enumerable.Range(0, PartitionCount).Select(partition => new Partition(Schema, Read(partition, default)).RowCount)];

    /// <summary>The name of the only worker that can read a partition, or null if any can. The local engine reads them all.</summary>
    /// <remarks>A source that names workers needs a <see cref="FrameSource.Recipe" />, and must answer alike in every process.</remarks>
    public virtual string? WorkerOf(int partition) => null;
}
