using SparkMl.Execution;
using SparkMl.Persistence;

namespace SparkMl.Scheduling;

/// <summary>Carries messages from worker to worker. Those of one round are read in the next, in their senders' order.</summary>
/// <param name="peers">The session's workers.</param>
/// <param name="contexts">This worker's partitions.</param>
internal sealed class MessageExchange(Peers peers, IReadOnlyList<PartitionContext> contexts)
{
    private readonly Dictionary<int, PartitionContext> _receivers = contexts.ToDictionary(context => context.PartitionIndex);
    private Envelope[] _staying = [];
    private int _lastRound = -1;

    /// <summary>The round whose messages the inboxes hold.</summary>
    public int InboxRound { get; set; } = -1;

    /// <summary>Fills the inboxes for a round. A replay leaves rounds out, and with them the messages that nobody read.</summary>
    public void Deliver(int round)
    {
        if (round == InboxRound)
        {
            return;
        }

        ClearInboxes();
        InboxRound = round;
        List<Envelope> envelopes = _lastRound == round - 1 ? [.. _staying] : [];
        _staying = [];
        for (int worker = 0; worker < peers.Count; worker++)
        {
            Packet? packet = peers.Mailbox.TakeIfSent(PacketKind.Messages, _lastRound, worker);
            if (packet is not null && _lastRound == round - 1)
            {
                envelopes.AddRange(Payload.Read(packet.Bytes, peers.Registry, state => state.GetList("messages", Read)));
            }
        }

        foreach (Envelope envelope in envelopes.OrderBy(envelope => envelope.From))
        {
            _receivers[envelope.To].Received.Add(envelope.Message);
        }
    }

    /// <summary>Sends what the partitions have sent in a round, and returns once it has arrived.</summary>
    public void Send(int round)
    {
        ClearInboxes();
        _lastRound = round;
        IEnumerable<Envelope> sent = contexts.SelectMany(context => context.Sent);
        foreach (IGrouping<int, Envelope> bound in sent.GroupBy(envelope => peers.Placement.Owners[envelope.To]))
        {
            if (bound.Key == peers.Self)
            {
                _staying = [.. bound];
            }
            else
            {
                ReadOnlyMemory<byte> bytes = Payload.Of(state => state.AddList("messages", bound, Write));
                peers.Post(bound.Key, new Packet(PacketKind.Messages, round, peers.Self, bytes));
            }
        }

        peers.Flush();
        foreach (PartitionContext context in contexts)
        {
            context.Sent.Clear();
        }
    }

    private static void Write(StateWriter state, Envelope envelope) =>
        state.Add("from", envelope.From).Add("to", envelope.To).Add("message", envelope.Message);

    private static Envelope Read(StateReader state) =>
        new(state.GetInt32("from"), state.GetInt32("to"), state.GetObject<ISaveable>("message"));

    private void ClearInboxes()
    {
        foreach (PartitionContext context in contexts)
        {
            context.Received.Clear();
        }
    }
}
