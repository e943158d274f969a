using SparkMl.Persistence;

namespace SparkMl.Execution;

/// <summary>Counts the rows of each stratum in a partition of one column.</summary>
internal sealed class StrataTask : IPartitionTask<ValueCounts>
{
    public static StrataTask Load(StateReader state) => new();

    public ValueCounts Run(Partition partition, TaskContext context)
    {
        var tally = new ValueTally();
        foreach (string key in LabelRules.KeysOf(partition, 0))
        {
            tally.Add(key, 1);
        }

        return new ValueCounts([tally]);
    }

    public void Save(StateWriter state)
    {
    }
}
