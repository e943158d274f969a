using SparkMl.Persistence;

namespace SparkMl.IO;

/// <summary>Whole rows of a text format, in UTF-8.</summary>
internal sealed class TextRows(ReadOnlyMemory<byte> bytes) : ISaveable
{
    public ReadOnlyMemory<byte> Bytes => bytes;

    public static TextRows Load(StateReader state) => new(state.GetArray<byte>("bytes"));

    public void Save(StateWriter state) => state.AddArray<byte>("bytes", bytes);
}
