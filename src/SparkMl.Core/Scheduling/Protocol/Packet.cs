namespace SparkMl.Scheduling;

/// <summary>What a packet is for, and what its number and part mean.</summary>
internal enum PacketKind
{
    /// <summary>To a worker: start a session. The part is its position, and the bytes are the id that snapshots are kept under.</summary>
    Open,

    /// <summary>To a worker: one of the session's <see cref="Orders" />, numbered from 0.</summary>
    Order,

    /// <summary>To a worker: the answer to the <see cref="RowsRequest" /> with the same number and part.</summary>
    Rows,

    /// <summary>To a worker: reply with the numbered batch of packets for the driver.</summary>
    Poll,

    /// <summary>To a worker: forget the snapshots under the id in the bytes.</summary>
    DropSnapshots,

    /// <summary>To a worker: stop the session, and reply once its tasks have stopped.</summary>
    Close,

    /// <summary>Between workers: messages, by round and sending worker.</summary>
    Messages,

    /// <summary>Between workers: partly merged results, by round and sending worker.</summary>
    Subtrees,

    /// <summary>Between workers: saved state, by snapshot and partition. Empty if it could not be saved.</summary>
    Snapshot,

    /// <summary>To the driver: a numbered request for a partition. The bytes are the number of a plan that the driver serves.</summary>
    RowsRequest,

    /// <summary>To the driver: a result, by round and partition. Empty if it is being merged on the workers.</summary>
    Result,

    /// <summary>To the driver: an order is carried out, and all that it sent to other workers has arrived.</summary>
    Report,

    /// <summary>To the driver: why an order failed. The session does nothing more.</summary>
    Failure,
}

/// <summary>A message, or a piece of one. Kind, number and part identify it within a session, so a second copy does no harm.</summary>
internal sealed record Packet(PacketKind Kind, int Number = 0, int Part = 0, ReadOnlyMemory<byte> Bytes = default)
{
    public const int MaxPieceBytes = 4 << 20;

    /// <summary>For a piece, how many bytes of its message come before it.</summary>
    public int Before { get; init; }

    /// <summary>For a piece, how many follow it.</summary>
    public int After { get; init; }

    public PacketKey Key => new(Kind, Number, Part);

    public IEnumerable<Packet> Pieces()
    {
        int before = 0;
        do
        {
            int length = Math.Min(MaxPieceBytes, Bytes.Length - before);
            yield return this with { Bytes = Bytes.Slice(before, length), Before = before, After = Bytes.Length - before - length };
            before += length;
        }
        while (before < Bytes.Length);
    }
}

internal sealed record PacketKey(PacketKind Kind, int Number, int Part);

/// <summary>Joins pieces into messages. Those of one message first come in order, but may come again and mix with others.</summary>
internal sealed class PacketJoiner
{
    private readonly Dictionary<PacketKey, byte[]> _begun = [];

    /// <summary>The whole message, if this piece ends it.</summary>
    public Packet? Add(Packet piece)
    {
        if (piece is { Before: 0, After: 0 })
        {
            return piece;
        }

        if (!_begun.TryGetValue(piece.Key, out byte[]? whole))
        {
            bool isLateCopy = piece.Before > 0;
            if (isLateCopy)
            {
                return null;
            }

            whole = GC.AllocateUninitializedArray<byte>(piece.Bytes.Length + piece.After);
            _begun[piece.Key] = whole;
        }

        piece.Bytes.CopyTo(whole.AsMemory(piece.Before));
        if (piece.After > 0)
        {
            return null;
        }

        _begun.Remove(piece.Key);
        return piece with { Bytes = whole, Before = 0 };
    }
}
