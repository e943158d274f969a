using SparkMl.Execution;

namespace SparkMl.IO;

/// <summary>The memory that one store of blocks holds. All that are alive may take half of an engine's cache budget together.</summary>
/// <remarks>It refers to no rows, since its finalizer would keep them through one more collection.</remarks>
internal sealed class HeldMemory(IEngine engine) : IDisposable
{
    private static long _heldByAll;

    private readonly long _limit = BudgetOf(engine) / 2;
    private readonly List<IDisposable> _reservations = [];
    private long _held;

    // A frame is dropped without being told.
    ~HeldMemory() => Interlocked.Add(ref _heldByAll, -_held);

    public bool TryHold(long bytes)
    {
        if (Interlocked.Add(ref _heldByAll, bytes) > _limit)
        {
            Interlocked.Add(ref _heldByAll, -bytes);
            return false;
        }

        lock (_reservations)
        {
            // These rows cannot be made again, so those that can give way.
            _reservations.Add(CacheBudget.Reserve(bytes));
            _held += bytes;
            return true;
        }
    }

    public void Dispose()
    {
        Interlocked.Add(ref _heldByAll, -Interlocked.Exchange(ref _held, 0));
        _reservations.ForEach(reservation => reservation.Dispose());
        GC.SuppressFinalize(this);
    }

    // An engine on workers tells this process's budget apart from theirs.
    private static long BudgetOf(IEngine engine) =>
        Math.Min(CacheBudget.ProcessMemory, engine.DriverCacheBytes < long.MaxValue ? engine.DriverCacheBytes : engine.CacheBytes);
}
