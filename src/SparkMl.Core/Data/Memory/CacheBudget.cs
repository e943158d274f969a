namespace SparkMl.Authoring;

/// <summary>
/// Limits the memory for all rows that can be made again: the parsed chunks of files, Parquet's row groups, and cached partitions.
/// Those that get no room are read or computed again when they are needed.
/// </summary>
/// <remarks>
/// Training reads a frame round and round, so dropping its oldest partition for its newest would never hit. A frame therefore keeps
/// what it has, and takes room only from frames that have lain unused while it was going without.
/// </remarks>
public sealed class CacheBudget
{
    // A task that no memory could satisfy should not end all caching.
    private const int MostShrinking = 8;

    private static readonly WeakList<CacheBudget> Budgets = new();
    private static readonly CacheBudget Shared = new(null);
    private static long _reserved;

    private readonly Lock _gate = new();
    private readonly WeakList<CacheStore> _stores = new();
    private readonly WeakList<CacheStore> _borrowers = new();
    private readonly long _limitWithReservations;
    private Dictionary<object, long>? _ceilings;
    private long _clock;
    private int _sessions;

    /// <summary>Makes a budget.</summary>
    /// <param name="limit">The most bytes to keep; by default a third of <see cref="ProcessMemory" />.</param>
    public CacheBudget(long? limit)
    {
        long usual = ProcessMemory / 3;
        Limit = limit ?? usual;

        // A small budget has already left memory to trainers, and need not give it twice.
        _limitWithReservations = Math.Max(Limit, usual);
        Budgets.Add(this);
    }

    /// <summary>The most memory that this process may use.</summary>
    public static long ProcessMemory => GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;

    /// <summary>The most bytes that are kept.</summary>
    public long Limit { get; }

    /// <summary>The bytes that are kept now.</summary>
    public long Used => BytesOf(_stores.Alive());

    /// <summary>
    /// Makes room for what a trainer is about to allocate and hold. Every budget in this process drops rows, the least recently used
    /// first, until they fit beside all reservations, and keeps no more until this one is disposed or collected. It never fails.
    /// </summary>
    public static IDisposable Reserve(long bytes)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(bytes);
        var reservation = new Reservation(Math.Min(bytes, ProcessMemory));
        foreach (CacheBudget budget in Budgets.Alive())
        {
            lock (budget._gate)
            {
                budget.MakeRoom(0, unusedSince: long.MaxValue);
            }
        }

        return reservation;
    }

    /// <summary>Drops all rows, and keeps half as much until the same claimant calls <see cref="Restore" />.</summary>
    public void Shrink(object claimant)
    {
        lock (_gate)
        {
            _ceilings ??= [];
            _ceilings[claimant] = Math.Max(Used / 2, Math.Min(Limit, ProcessMemory) / MostShrinking);
            foreach (CacheStore store in _stores.Alive())
            {
                store.Release(long.MaxValue);
            }
        }
    }

    /// <summary>Undoes a claimant's <see cref="Shrink" />.</summary>
    public void Restore(object claimant)
    {
        lock (_gate)
        {
            _ceilings?.Remove(claimant);
        }
    }

    /// <summary>A budget of its own for a given limit. All who give none share one, since they share the process's memory.</summary>
    internal static CacheBudget Of(long? limit) => limit is null ? Shared : new CacheBudget(limit);

    internal Partition GetOrCompute(PartitionStore store, int partition, Func<Partition> compute) =>
        GetOrCompute(store, partition, compute, BytesOf);

    internal T GetOrCompute<T>(PartitionStore store, int partition, Func<T> compute, Func<T, long> bytesOf)
        where T : class
    {
        Touch(store);
        if (store[partition] is T kept)
        {
            return kept;
        }

        T rows = ComputeWithRoom(compute);
        bool isKept = TryKeep<object>(store, partition, rows, bytesOf(rows));
        if (!isKept && (store.NeedySince == 0 || partition == 0))
        {
            store.NeedySince = store.LastUse;
        }

        return rows;
    }

    /// <summary>Notes that a store is being read.</summary>
    internal void Touch(CacheStore store) => store.LastUse = Interlocked.Increment(ref _clock);

    /// <summary>Counts a store that sessions cannot do without. It may overdraw the budget until the last of them ends.</summary>
    internal void Lend(CacheStore store)
    {
        lock (_gate)
        {
            _stores.Include(store);
            _borrowers.Include(store);
        }
    }

    /// <summary>Notes that partitions are being computed, until the result is disposed.</summary>
    internal IDisposable BeginSession()
    {
        Interlocked.Increment(ref _sessions);
        return new Session(this);
    }

    /// <summary>Puts a piece in its store if there is room, or if idle stores can make it.</summary>
    internal bool TryKeep<T>(CacheStore<T> store, int index, T piece, long bytes)
        where T : class
    {
        lock (_gate)
        {
            // If even an empty budget is too small, nobody need give way.
            if (store.Bytes + bytes > Room() || !MakeRoom(bytes, store.NeedySince))
            {
                return false;
            }

            _stores.Include(store);
            store.Put(index, piece, bytes);
            return true;
        }
    }

    // Under a heap limit, the collector may refuse an array while free regions of other sizes still count against it.
    private static T ComputeWithRoom<T>(Func<T> compute)
    {
        try
        {
            return compute();
        }
        catch (OutOfMemoryException)
        {
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
            return compute();
        }
    }

    private static long BytesOf(Partition rows)
    {
        long bytes = 0;
        foreach (Column column in rows.Stored)
        {
            bytes += column.Bytes;
        }

        return bytes;
    }

    private static long BytesOf(List<CacheStore> stores)
    {
        long bytes = 0;
        foreach (CacheStore store in stores)
        {
            bytes += store.Bytes;
        }

        return bytes;
    }

    private static long ReleaseIdle(List<CacheStore> stores, long excess, long unusedSince)
    {
        foreach (CacheStore idle in stores.Where(store => store.LastUse < unusedSince).OrderBy(store => store.LastUse))
        {
            long before = idle.Bytes;
            if (excess > 0 && before > 0)
            {
                idle.Release(excess);
                excess -= before - idle.Bytes;
            }
        }

        return excess;
    }

    private void EndSession()
    {
        if (Interlocked.Decrement(ref _sessions) > 0)
        {
            return;
        }

        lock (_gate)
        {
            foreach (CacheStore borrower in _borrowers.Alive())
            {
                if (borrower.Bytes > 0 && Used > Room())
                {
                    borrower.Release(long.MaxValue);
                }
            }
        }
    }

    private bool MakeRoom(long bytes, long unusedSince)
    {
        List<CacheStore> stores = _stores.Alive();
        long excess = BytesOf(stores) + bytes - Room();
        return excess <= 0 || ReleaseIdle(stores, excess, unusedSince) <= 0;
    }

    private long Room()
    {
        long room = Math.Min(Limit, _limitWithReservations - Interlocked.Read(ref _reserved));
        return _ceilings is { Count: > 0 } ? Math.Min(room, _ceilings.Values.Min()) : room;
    }

    private sealed class Session(CacheBudget budget) : IDisposable
    {
        private CacheBudget? _budget = budget;

        public void Dispose() => Interlocked.Exchange(ref _budget, null)?.EndSession();
    }

    private sealed class Reservation : IDisposable
    {
        private long _bytes;

        public Reservation(long bytes)
        {
            _bytes = bytes;
            Interlocked.Add(ref _reserved, bytes);
        }

        // A partition's state is dropped without being told.
        ~Reservation() => End();

        public void Dispose()
        {
            End();
            GC.SuppressFinalize(this);
        }

        private void End() => Interlocked.Add(ref _reserved, -Interlocked.Exchange(ref _bytes, 0));
    }
}
