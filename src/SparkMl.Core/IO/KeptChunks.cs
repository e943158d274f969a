namespace SparkMl.IO;

/// <summary>Keeps parsed chunks, in order, until they outgrow the memory that they may use. From then on it keeps none.</summary>
internal sealed class KeptChunks<T>(Input input)
    where T : class
{
    private List<T>? _chunks = input.Options.KeepInMemory && input.Job.Engine is LocalEngine ? [] : null;
    private long _room = input.Options.MemoryBudget ?? (input.Job.Engine as LocalEngine)?.Budget.Limit ?? 0;

    public bool IsKeeping => _chunks is not null;

    public T? this[int index] => _chunks?[index];

    public void Add(T chunk, long bytes)
    {
        _room -= bytes;
        _chunks = _room >= 0 ? _chunks : null;
        _chunks?.Add(chunk);
    }
}
