namespace SparkMl.IO;

/// <summary>Keeps parsed chunks, in order, until they outgrow the memory that they may use. From then on it keeps none.</summary>
internal sealed class KeptChunks<T>(ReadOptions options)
    where T : class
{
    private List<T>? _chunks = options.KeepInMemory ? [] : null;
    private long _room = options.MemoryBudget ?? (GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 4);

    public T? this[int index] => _chunks?[index];

    public void Add(T chunk, long bytes)
    {
        _room -= bytes;
        _chunks = _room >= 0 ? _chunks : null;
        _chunks?.Add(chunk);
    }
}
