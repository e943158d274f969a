using System.Runtime.ExceptionServices;

namespace SparkMl.Scheduling;

/// <summary>What each worker has sent and the driver has not yet used, and why a worker's replies ended.</summary>
/// <param name="workers">How many there are.</param>
/// <param name="capacity">The bytes that may wait from each. A link that has more stops fetching.</param>
internal sealed class ReplyQueues(int workers, long capacity)
{
    private readonly Lane[] _lanes = [.. Enumerable.Range(0, workers).Select(_ => new Lane())];
    private volatile bool _isClosed;

    public bool IsClosed => _isClosed;

    public void Put(int worker, Packet packet)
    {
        Lane lane = _lanes[worker];
        lock (_lanes)
        {
            while (lane.Bytes > capacity && !_isClosed)
            {
                Monitor.Wait(_lanes);
            }

            lane.Packets.Enqueue(packet);
            lane.Bytes += packet.Bytes.Length;
            Monitor.PulseAll(_lanes);
        }
    }

    public void Fail(int worker, Exception error)
    {
        lock (_lanes)
        {
            _lanes[worker].Error = error;
            Monitor.PulseAll(_lanes);
        }
    }

    /// <summary>A worker's next result. Another worker's fault ends the wait, but its error in the data must wait for its turn.</summary>
    public Packet TakeResult(int worker, CancellationToken cancellation) =>
        Take(_lanes[worker], endsWait: error => error is WorkerFault, cancellation);

    /// <summary>Every worker's report. Any error ends the wait, since workers may be waiting for the one that failed.</summary>
    public Packet[] TakeReports(CancellationToken cancellation) =>
        Array.ConvertAll(_lanes, lane => Take(lane, endsWait: _ => true, cancellation));

    public void Close()
    {
        _isClosed = true;
        Wake();
    }

    private Packet Take(Lane lane, Func<Exception, bool> endsWait, CancellationToken cancellation)
    {
        using CancellationTokenRegistration registration = cancellation.Register(Wake);
        lock (_lanes)
        {
            while (true)
            {
                cancellation.ThrowIfCancellationRequested();
                if (lane.Packets.TryDequeue(out Packet? packet))
                {
                    lane.Bytes -= packet.Bytes.Length;
                    Monitor.PulseAll(_lanes);
                    return packet;
                }

                Exception? error = lane.Error ?? _lanes.Select(other => other.Error).OfType<Exception>().FirstOrDefault(endsWait);
                if (error is not null)
                {
                    ExceptionDispatchInfo.Throw(error);
                }

                Monitor.Wait(_lanes);
            }
        }
    }

    private void Wake()
    {
        lock (_lanes)
        {
            Monitor.PulseAll(_lanes);
        }
    }

    private sealed class Lane
    {
        public Queue<Packet> Packets { get; } = [];

        public long Bytes { get; set; }

        public Exception? Error { get; set; }
    }
}
