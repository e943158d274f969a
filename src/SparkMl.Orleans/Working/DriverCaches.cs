using System.Collections.Concurrent;
using SparkMl.Execution;

namespace SparkMl.Cluster;

/// <summary>The partitions that one worker keeps for one driver, from session to session.</summary>
internal sealed class DriverCaches(CacheBudget budget)
{
    private readonly ConcurrentDictionary<string, PartitionStore> _stores = [];

    public bool IsEmpty => _stores.IsEmpty;

    public PartitionStore Of(string plan, int partitionCount) => _stores.GetOrAdd(plan, _ => new(partitionCount));

    /// <summary>Leaves more memory to tasks for as long as this driver stays. Its next attempt would otherwise run out again.</summary>
    public void MakeRoom() => budget.Shrink(this);

    public void ForgetEmpty()
    {
        foreach ((string plan, PartitionStore store) in _stores)
        {
            _ = store.Bytes == 0 && _stores.TryRemove(plan, out _);
        }
    }

    public void Release()
    {
        foreach (PartitionStore store in _stores.Values)
        {
            store.Clear();
        }

        budget.Restore(this);
    }
}
