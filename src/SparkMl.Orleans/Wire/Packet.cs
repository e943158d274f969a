using System.Collections.Concurrent;

namespace SparkMl.Cluster;

/// <summary>What a message carries.</summary>
internal enum Cargo
{
    /// <summary>To a worker: a session's plan, and who takes part.</summary>
    Plan,

    /// <summary>To a worker: the next broadcast.</summary>
    Broadcast,

    /// <summary>To a worker: the task of a round.</summary>
    Task,

    /// <summary>To a worker: rows that it asked for.</summary>
    Rows,

    /// <summary>Between workers: the letters of a round.</summary>
    Letters,

    /// <summary>To the driver: a request for rows of a plan that stayed there.</summary>
    Need,

    /// <summary>To the driver: one partition's result.</summary>
    Result,

    /// <summary>To the driver: the round is over, and its letters are delivered.</summary>
    Done,

    /// <summary>To the driver: why the round failed.</summary>
    Failure,
}

/// <summary>A message, or a piece of one that is small enough for Orleans to carry.</summary>
/// <param name="Cargo">What it carries.</param>
/// <param name="Number">The round, or the plan whose rows are meant.</param>
/// <param name="Part">The partition, or the worker that sends letters.</param>
/// <param name="Bytes">The content.</param>
[GenerateSerializer, Immutable, Alias("sparkml.packet")]
internal sealed record Packet(Cargo Cargo, int Number, int Part, ReadOnlyMemory<byte> Bytes)
{
    public const int MaxBytes = 4 << 20;

    /// <summary>For a piece, how many bytes of its message come before it.</summary>
    [Id(0)]
    public int Before { get; init; }

    /// <summary>For a piece, how many follow it.</summary>
    [Id(1)]
    public int After { get; init; }

    public IEnumerable<Packet> Pieces()
    {
        for (int at = 0, length; at == 0 || at < Bytes.Length; at += Math.Max(1, length))
        {
            length = Math.Min(MaxBytes, Bytes.Length - at);
            yield return this with { Bytes = Bytes.Slice(at, length), Before = at, After = Bytes.Length - at - length };
        }
    }
}

/// <summary>Joins pieces into messages. The pieces of one message come in order, but may mix with those of others.</summary>
internal sealed class PacketJoiner
{
    private readonly ConcurrentDictionary<(Cargo, int, int), byte[]> _begun = [];

    /// <summary>The whole message, if this piece ends it.</summary>
    public Packet? Add(Packet piece)
    {
        if (piece is { Before: 0, After: 0 })
        {
            return piece;
        }

        (Cargo, int, int) key = (piece.Cargo, piece.Number, piece.Part);
        byte[] whole = piece.Before > 0 ? _begun[key] : _begun[key] = GC.AllocateUninitializedArray<byte>(piece.Bytes.Length + piece.After);
        piece.Bytes.CopyTo(whole.AsMemory(piece.Before));
        return piece.After == 0 && _begun.TryRemove(key, out _) ? piece with { Bytes = whole, Before = 0 } : null;
    }
}
