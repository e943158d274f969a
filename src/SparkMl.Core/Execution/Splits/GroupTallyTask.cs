namespace SparkMl.Execution;

/// <summary>Tallies the rows of each group, by class.</summary>
/// <param name="key">The groups.</param>
/// <param name="classCol">The column of the classes, or null if all rows are of one.</param>
/// <param name="classes">The keys of those that are counted on their own. The last also stands for any others.</param>
internal sealed partial class GroupTallyTask(SplitKey key, string? classCol, string[] classes) : IPartitionTask<KeyTally>
{
    public KeyTally Run(Partition partition, TaskContext context)
    {
        int Stratum(string name) => Array.IndexOf(classes, name) is >= 0 and int stratum ? stratum : classes.Length - 1;
        int[] strata = classCol is null
            ? new int[partition.RowCount]
            : Array.ConvertAll(LabelRules.KeysOf(partition, partition.Schema.IndexOf(classCol)), Stratum);
        return KeyTally.Of(key.Of(partition), strata, Math.Max(1, classes.Length));
    }
}
