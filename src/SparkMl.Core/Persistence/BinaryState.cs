using SparkMl.Persistence;

namespace SparkMl.Authoring;

/// <summary>Saves and reads objects that have a binary form of their own, as the accumulators of SparkMl.Metrics do.</summary>
public static class BinaryState
{
    /// <summary>Adds the bytes that <paramref name="write" /> writes.</summary>
    public static StateWriter AddBinary(this StateWriter state, string name, Action<BinaryWriter> write)
    {
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        write(writer);
        return state.AddArray<byte>(name, bytes.GetBuffer().AsMemory(0, (int)bytes.Length));
    }

    /// <summary>Reads an object from such bytes.</summary>
    public static T GetBinary<T>(this StateReader state, string name, Func<BinaryReader, T> read)
    {
        using var reader = new BinaryReader(new MemoryStream(state.GetArray<byte>(name)));
        try
        {
            return read(reader);
        }
        catch (EndOfStreamException error)
        {
            throw state.Error($"'{name}' is cut short.", error);
        }
    }
}
