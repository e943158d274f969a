using SparkMl.Persistence;

namespace SparkMl.Cluster;

/// <summary>Everything travels in the format of saved models, so the receiver builds only types that it has registered.</summary>
internal static class Payload
{
    public static byte[] Of(ISaveable value) => Of(state => state.Add("content", value));

    public static byte[] Of(Action<StateWriter> write)
    {
        using var bytes = new MemoryStream();
        Archive.WriteState(write, bytes);
        return bytes.ToArray();
    }

    public static T Read<T>(this Packet message, Registry registry)
        where T : class, ISaveable => message.Read(registry, state => state.GetObject<T>("content"));

    public static T Read<T>(this Packet message, Registry registry, Func<StateReader, T> read)
    {
        using var reader = new ArchiveReader(new MemoryStream(message.Bytes), registry, "A message of the cluster", default);
        return reader.Read(read);
    }
}
