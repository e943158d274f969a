using System.Collections.Concurrent;
using System.Diagnostics.CodeAnalysis;

namespace SparkMl.Scheduling;

/// <summary>The driver's line to one worker. A thread of its own sends orders, fetches replies and serves rows.</summary>
[SuppressMessage("Design", "CA1001", Justification = "The queue holds no handle, and its thread ends with Close.")]
internal sealed class WorkerLink
{
    private readonly Scheduler _scheduler;
    private readonly string _name;
    private readonly int _position;
    private readonly WorkerClient _client;
    private readonly ReplyQueues _replies;
    private readonly BlockingCollection<Exchange> _exchanges = [];
    private readonly PacketJoiner _joiner = new();
    private int _polls;

    public WorkerLink(Scheduler scheduler, Guid session, WorkerInfo worker, int position, ReplyQueues replies)
    {
        _scheduler = scheduler;
        _name = worker.Name;
        _position = position;
        _client = new WorkerClient(scheduler.Transport.CallAsync, worker.Address, worker.Name, session);
        _replies = replies;
        new Thread(Work) { IsBackground = true, Name = "SparkMl link" }.Start();
    }

    /// <summary>Sends packets, and then queues the worker's replies up to its next report.</summary>
    public void Send(Packet[] packets, Func<Packet, Packet> serveRows) => _exchanges.Add(new Exchange(packets, serveRows));

    public async Task Close(Packet[] packets)
    {
        _exchanges.CompleteAdding();
        try
        {
            await _client.SendAsync(packets).ConfigureAwait(false);
        }
        catch (WorkerFault)
        {
            // A worker that cannot be reached frees the session when its driver leaves.
        }
    }

    private void Work()
    {
        try
        {
            foreach (Exchange exchange in _exchanges.GetConsumingEnumerable())
            {
                Perform(exchange);
            }
        }
        catch (Exception error)
        {
            _replies.Fail(_position, error);
        }
    }

    private void Perform(Exchange exchange)
    {
        // All workers get the same orders, so it is the packet that opens the session that tells each its position.
        Packet[] unsent =
            Array.ConvertAll(exchange.Packets, packet => packet.Kind == PacketKind.Open ? packet with { Part = _position } : packet);
        bool hasReported = false;
        while (!hasReported && !_replies.IsClosed)
        {
            List<Packet> pieces = Call([.. unsent, new Packet(PacketKind.Poll, _polls)]);
            _polls++;
            unsent = [];
            foreach (Packet piece in pieces)
            {
                if (_joiner.Add(piece) is { } packet)
                {
                    Handle(packet, exchange);
                    hasReported = packet.Kind == PacketKind.Report;
                }
            }
        }
    }

    private void Handle(Packet packet, Exchange exchange)
    {
        switch (packet.Kind)
        {
            case PacketKind.RowsRequest:
                Call([exchange.ServeRows(packet)]);
                break;
            case PacketKind.Failure:
                throw Payload.Read(packet.Bytes, _scheduler.Options.Registry, state => Failure.Read(state, _name, _scheduler.Transport));
            default:
                _replies.Put(_position, packet);
                break;
        }
    }

    private List<Packet> Call(Packet[] packets) => _client.SendAsync(packets).GetAwaiter().GetResult();

    private sealed record Exchange(Packet[] Packets, Func<Packet, Packet> ServeRows);
}
