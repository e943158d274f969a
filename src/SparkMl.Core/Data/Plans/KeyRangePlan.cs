using SparkMl.Persistence;

namespace SparkMl;

/// <summary>Keeps the rows whose keys lie in some ranges. The ascending borders start a range and end it in turn.</summary>
internal sealed class KeyRangePlan(Plan parent, SplitKey key, long[] borders) : Plan(parent.Schema, parent.PartitionCount, parent)
{
    public static KeyRangePlan Read(Plan parent, StateReader state) =>
        new(parent, SplitKey.Load(state.GetGroup("key")), state.GetArray<long>("borders"));

    public override Partition Compute(int partition, PlanRun run)
    {
        Partition rows = parent.Compute(partition, run);
        long[] keys = key.Of(rows);
        return rows.Where(row =>
        {
            int found = Array.BinarySearch(borders, keys[row]);
            int passed = found >= 0 ? found + 1 : ~found;
            return int.IsOddInteger(passed);
        });
    }

    public override Plan Prune(IReadOnlySet<string> needed) =>
        new KeyRangePlan(parent.Prune(needed.Append(key.Column).ToHashSet()), key, borders);

    public override void Save(StateWriter state, LineageWriter lineage) =>
        lineage.Start(state, "keyRange", parent).AddGroup("key", key.Save).AddArray<long>("borders", borders);
}
