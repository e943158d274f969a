namespace SparkMl.Execution;

/// <summary>The partitions of one cached frame that are in memory.</summary>
internal sealed class PartitionStore(int partitionCount)
{
    private readonly Partition?[] _partitions = new Partition?[partitionCount];

    public long Bytes { get; private set; }

    /// <summary>When it was last read, by its budget's clock.</summary>
    public long LastUse { get; set; }

    /// <summary>When it was last refused room.</summary>
    public long LastRefusal { get; set; }

    public Partition? this[int partition] => _partitions[partition];

    public void Add(int partition, Partition rows, long bytes)
    {
        Bytes += _partitions[partition] is null ? bytes : 0;
        _partitions[partition] = rows;
    }

    public void Clear()
    {
        Array.Clear(_partitions);
        Bytes = 0;
    }
}

/// <summary>Limits the memory that cached partitions take. Those that get no room are computed again when they are needed.</summary>
/// <remarks>
/// Training reads a frame round and round, so dropping its oldest partition for its newest would never hit. A frame therefore keeps
/// what it has, and takes room only from frames that have lain unused while it was going without.
/// </remarks>
internal sealed class CacheBudget(long? limit)
{
    // A task that no memory could satisfy should not end all caching.
    private const int MostShrinking = 8;

    private readonly List<WeakReference<PartitionStore>> _stores = [];
    private readonly Dictionary<object, long> _ceilings = [];
    private long _clock;

    /// <summary>The most memory that this process may use.</summary>
    public static long ProcessMemory => GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;

    public long Limit { get; } = limit ?? (ProcessMemory / 3);

    /// <summary>The memory that all cached partitions take.</summary>
    public long Used
    {
        get
        {
            lock (_stores)
            {
                return LiveStores().Sum(store => store.Bytes);
            }
        }
    }

    public Partition GetOrCompute(PartitionStore store, int partition, Func<Partition> compute)
    {
        store.LastUse = Interlocked.Increment(ref _clock);
        return store[partition] ?? Offer(store, partition, compute());
    }

    /// <summary>Drops all partitions, and keeps half as much until the same claimant calls <see cref="Restore" />.</summary>
    public void Shrink(object claimant)
    {
        lock (_stores)
        {
            _ceilings[claimant] = Math.Max(Used / 2, Math.Min(Limit, ProcessMemory) / MostShrinking);
            LiveStores().ForEach(store => store.Clear());
        }
    }

    public void Restore(object claimant)
    {
        lock (_stores)
        {
            _ceilings.Remove(claimant);
        }
    }

    private Partition Offer(PartitionStore store, int partition, Partition rows)
    {
        long bytes = rows.Columns.Sum(column => column.Bytes);
        lock (_stores)
        {
            List<PartitionStore> stores = LiveStores();
            long excess = stores.Sum(other => other.Bytes) + bytes - _ceilings.Values.Aggregate(Limit, Math.Min);
            IEnumerable<PartitionStore> unused = stores.Where(other => other != store && other.LastUse < store.LastRefusal);
            foreach (PartitionStore idle in unused.OrderBy(other => other.LastUse))
            {
                if (excess > 0)
                {
                    excess -= idle.Bytes;
                    idle.Clear();
                }
            }

            if (excess > 0)
            {
                store.LastRefusal = store.LastRefusal == 0 || partition == 0 ? store.LastUse : store.LastRefusal;
                return rows;
            }

            _stores.AddRange(stores.Contains(store) ? [] : [new(store)]);
            store.Add(partition, rows, bytes);
            return rows;
        }
    }

    private List<PartitionStore> LiveStores()
    {
        List<PartitionStore> live = [];
        _stores.RemoveAll(reference =>
        {
            live.AddRange(reference.TryGetTarget(out PartitionStore? store) ? [store] : []);
            return store is null;
        });
        return live;
    }
}
