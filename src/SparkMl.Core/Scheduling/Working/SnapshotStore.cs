namespace SparkMl.Scheduling;

/// <summary>This worker's parts of one session's snapshots. They outlive a deployment, and count against the budget.</summary>
internal sealed class SnapshotStore
{
    private readonly List<Part> _parts = [];

    public void Add(int snapshot, int partition, ReadOnlyMemory<byte> bytes)
    {
        var part = new Part(snapshot, partition, bytes, CacheBudget.Reserve(bytes.Length));
        lock (_parts)
        {
            _parts.Add(part);
        }
    }

    /// <summary>A snapshot's parts, by partition.</summary>
    public Dictionary<int, ReadOnlyMemory<byte>> PartsOf(int snapshot)
    {
        lock (_parts)
        {
            return _parts.Where(part => part.Snapshot == snapshot).ToDictionary(part => part.Partition, part => part.Bytes);
        }
    }

    public void KeepOnly(int snapshot)
    {
        lock (_parts)
        {
            foreach (Part part in _parts.Where(part => part.Snapshot != snapshot))
            {
                part.Reservation.Dispose();
            }

            _parts.RemoveAll(part => part.Snapshot != snapshot);
        }
    }

    // Snapshots are numbered from 1.
    public void Clear() => KeepOnly(0);

    private sealed record Part(int Snapshot, int Partition, ReadOnlyMemory<byte> Bytes, IDisposable Reservation);
}
