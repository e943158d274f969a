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
/// <param name="IsLast">Whether the message ends here.</param>
[GenerateSerializer, Immutable, Alias("sparkml.packet")]
internal sealed record Packet(Cargo Cargo, int Number, int Part, byte[] Bytes, bool IsLast = true)
{
    public const int MaxBytes = 2 << 20;

    public IEnumerable<Packet> Pieces()
    {
        for (int at = 0; at == 0 || at < Bytes.Length; at += MaxBytes)
        {
            yield return Bytes.Length <= MaxBytes
                ? this
                : this with { Bytes = Bytes[at..Math.Min(at + MaxBytes, Bytes.Length)], IsLast = at + MaxBytes >= Bytes.Length };
        }
    }
}

/// <summary>Joins pieces into messages. The pieces of one message come in order, but may mix with those of others.</summary>
internal sealed class PacketJoiner
{
    private readonly ConcurrentDictionary<(Cargo, int, int), MemoryStream> _begun = [];

    /// <summary>The whole message, if this piece ends it.</summary>
    public Packet? Add(Packet piece)
    {
        (Cargo, int, int) key = (piece.Cargo, piece.Number, piece.Part);
        if (piece.IsLast && !_begun.ContainsKey(key))
        {
            return piece;
        }

        _begun.GetOrAdd(key, _ => new MemoryStream()).Write(piece.Bytes);
        return piece.IsLast && _begun.TryRemove(key, out MemoryStream? whole) ? piece with { Bytes = whole.ToArray() } : null;
    }
}
