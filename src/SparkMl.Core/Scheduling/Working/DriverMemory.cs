using System.Collections.Concurrent;

namespace SparkMl.Scheduling;

/// <summary>What one worker keeps for one driver beyond a deployment: cached partitions and snapshots.</summary>
internal sealed class DriverMemory(CacheBudget budget)
{
    private readonly ConcurrentDictionary<string, PartitionStore> _caches = [];
    private readonly ConcurrentDictionary<Guid, SnapshotStore> _snapshots = [];
    private string[] _workers = [];

    public CacheBudget Budget => budget;

    public bool IsEmpty => _caches.IsEmpty;

    /// <summary>Whether a task of this driver has run out of memory here.</summary>
    public bool HasRunOut { get; private set; }

    public PartitionStore CacheOf(string plan, int partitionCount) => _caches.GetOrAdd(plan, _ => new PartitionStore(partitionCount));

    public SnapshotStore SnapshotsOf(Guid session) => _snapshots.GetOrAdd(session, _ => new SnapshotStore());

    public void DropSnapshots(Guid session)
    {
        if (_snapshots.TryRemove(session, out SnapshotStore? store))
        {
            store.Clear();
        }
    }

    /// <summary>With other workers, this one gets other partitions. A cache keeps what it has, so the old could crowd them out.</summary>
    public void NoteWorkers(string[] addresses)
    {
        string[] before = Interlocked.Exchange(ref _workers, addresses);
        if (!before.SequenceEqual(addresses) && budget.Used > budget.Limit / 2)
        {
            ClearCaches();
        }
    }

    /// <summary>Leaves more memory to tasks for as long as this driver stays. Its next attempt would otherwise run out again.</summary>
    public void MakeRoom()
    {
        HasRunOut = true;
        ClearSnapshots();
        budget.Shrink(this);
    }

    public void ForgetEmptyCaches()
    {
        foreach ((string plan, PartitionStore store) in _caches)
        {
            if (store.Bytes == 0)
            {
                _caches.TryRemove(plan, out _);
            }
        }
    }

    public void Release()
    {
        ClearCaches();
        ClearSnapshots();
        budget.Restore(this);
    }

    private void ClearCaches()
    {
        foreach (PartitionStore store in _caches.Values)
        {
            store.Clear();
        }
    }

    private void ClearSnapshots()
    {
        foreach (SnapshotStore store in _snapshots.Values)
        {
            store.Clear();
        }
    }
}
