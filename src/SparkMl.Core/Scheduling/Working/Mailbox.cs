namespace SparkMl.Scheduling;

/// <summary>What has reached a worker's session. Packets are taken by their key, so the order of arrival does not matter.</summary>
internal sealed class Mailbox(CancellationToken closed)
{
    private readonly Dictionary<PacketKey, TaskCompletionSource<Packet>> _slots = [];
    private readonly PacketJoiner _joiner = new();

    public void Add(Packet piece)
    {
        lock (_slots)
        {
            if (_joiner.Add(piece) is { } whole)
            {
                Slot(whole.Key).TrySetResult(whole);
            }
        }
    }

    /// <summary>Waits for a packet.</summary>
    public ReadOnlyMemory<byte> Take(PacketKind kind, int number, int part)
    {
        var key = new PacketKey(kind, number, part);
        Task<Packet> arrival;
        lock (_slots)
        {
            arrival = Slot(key).Task;
        }

        arrival.Wait(closed);
        lock (_slots)
        {
            _slots.Remove(key);
        }

        return arrival.Result.Bytes;
    }

    /// <summary>A packet that has arrived if it was sent at all.</summary>
    public Packet? TakeIfSent(PacketKind kind, int number, int part)
    {
        lock (_slots)
        {
            return _slots.Remove(new PacketKey(kind, number, part), out TaskCompletionSource<Packet>? slot) ? slot.Task.Result : null;
        }
    }

    private TaskCompletionSource<Packet> Slot(PacketKey key)
    {
        if (!_slots.TryGetValue(key, out TaskCompletionSource<Packet>? slot))
        {
            slot = new TaskCompletionSource<Packet>();
            _slots[key] = slot;
        }

        return slot;
    }
}
