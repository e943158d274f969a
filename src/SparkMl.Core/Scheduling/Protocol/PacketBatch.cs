using System.Buffers.Binary;

namespace SparkMl.Scheduling;

/// <summary>The bytes of a request or a reply: a session's id, and then packets, each after a header of six numbers.</summary>
internal static class PacketBatch
{
    private const int IdBytes = 16;
    private const int HeaderBytes = 6 * sizeof(int);

    public static int SizeOf(Packet packet) => HeaderBytes + packet.Bytes.Length;

    public static ReadOnlyMemory<byte> Encode(Guid session, List<Packet> packets)
    {
        byte[] bytes = GC.AllocateUninitializedArray<byte>(IdBytes + packets.Sum(SizeOf));
        session.TryWriteBytes(bytes);
        Span<byte> rest = bytes.AsSpan(IdBytes);
        foreach (Packet packet in packets)
        {
            ReadOnlySpan<int> header = [(int)packet.Kind, packet.Number, packet.Part, packet.Before, packet.After, packet.Bytes.Length];
            for (int i = 0; i < header.Length; i++)
            {
                BinaryPrimitives.WriteInt32LittleEndian(rest[(i * sizeof(int))..], header[i]);
            }

            packet.Bytes.Span.CopyTo(rest[HeaderBytes..]);
            rest = rest[SizeOf(packet)..];
        }

        return bytes;
    }

    /// <summary>The packets share the memory of the batch.</summary>
    public static (Guid Session, List<Packet> Packets) Decode(ReadOnlyMemory<byte> bytes)
    {
        List<Packet> packets = [];
        for (ReadOnlyMemory<byte> rest = bytes[IdBytes..]; !rest.IsEmpty; rest = rest[SizeOf(packets[^1])..])
        {
            int Header(int place) => BinaryPrimitives.ReadInt32LittleEndian(rest.Span[(place * sizeof(int))..]);
            packets.Add(new Packet((PacketKind)Header(0), Header(1), Header(2), rest.Slice(HeaderBytes, Header(5)))
            {
                Before = Header(3),
                After = Header(4),
            });
        }

        return (new Guid(bytes.Span[..IdBytes]), packets);
    }
}
