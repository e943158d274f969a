using System.Runtime.InteropServices;
using SparkMl.Persistence;

namespace SparkMl.Cluster;

/// <summary>Everything travels in the format of saved models, so the receiver builds only types that it has registered.</summary>
internal static class Payload
{
    // Fresh memory costs more than copying does, so each thread writes into a buffer that it keeps, unless it grew large.
    [ThreadStatic]
    private static MemoryStream? _spare;

    public static ReadOnlyMemory<byte> Of(ISaveable value) => Of(state => state.Add("content", value));

    public static ReadOnlyMemory<byte> Of(Action<StateWriter> write)
    {
        (MemoryStream bytes, _spare) = (_spare ?? new MemoryStream(), null);
        bytes.SetLength(0);
        Archive.WriteState(write, bytes);
        if (bytes.Length > Packet.MaxBytes)
        {
            return bytes.GetBuffer().AsMemory(0, (int)bytes.Length);
        }

        _spare = bytes;
        return bytes.ToArray();
    }

    public static T Read<T>(this Packet message, Registry registry)
        where T : class, ISaveable => message.Read(registry, state => state.GetObject<T>("content"));

    public static T Read<T>(this Packet message, Registry registry, Func<StateReader, T> read)
    {
        ArraySegment<byte> bytes = MemoryMarshal.TryGetArray(message.Bytes, out ArraySegment<byte> own) ? own : message.Bytes.ToArray();
        using var stream = new MemoryStream(bytes.Array!, bytes.Offset, bytes.Count);
        using var reader = new ArchiveReader(stream, registry, "A message of the cluster", default);
        return reader.Read(read);
    }
}
