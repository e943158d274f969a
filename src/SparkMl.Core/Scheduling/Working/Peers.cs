using SparkMl.Persistence;

namespace SparkMl.Scheduling;

/// <summary>A session's workers, as one of them reaches them.</summary>
internal sealed class Peers(WorkerClient[] clients, int self, Placement placement, Mailbox mailbox, Registry registry)
{
    private readonly List<Task> _sending = [];
    private long _bytesSent;

    public int Count => clients.Length;

    /// <summary>This worker's position among them.</summary>
    public int Self => self;

    public Placement Placement => placement;

    public Mailbox Mailbox => mailbox;

    public Registry Registry => registry;

    /// <summary>Starts to send a packet, which may be for this worker itself.</summary>
    public void Post(int worker, Packet packet)
    {
        if (worker == self)
        {
            mailbox.Add(packet);
            return;
        }

        _sending.Add(clients[worker].SendAsync(packet));
        _bytesSent += packet.Bytes.Length;
    }

    /// <summary>Returns once all that was posted has arrived.</summary>
    /// <exception cref="WorkerFault">A worker cannot be reached.</exception>
    public void Flush()
    {
        Task.WhenAll(_sending).GetAwaiter().GetResult();
        _sending.Clear();
    }

    /// <summary>The bytes that were sent since the last call.</summary>
    public long TakeBytesSent() => Interlocked.Exchange(ref _bytesSent, 0);
}
