using System.Collections.Concurrent;
using SparkMl.IO;

namespace SparkMl.Tests.IO;

/// <summary>A store like those in a cloud: whole objects under flat names, and no folders but shared prefixes.</summary>
internal sealed class MemoryFileSystem : FileSystem
{
    private readonly ConcurrentDictionary<string, (byte[] Bytes, DateTime Written)> _objects = [];
    private long _clock;

    /// <summary>Registers itself under a scheme of its own.</summary>
    public MemoryFileSystem()
    {
        string scheme = $"m{Guid.NewGuid():N}";
        Root = $"{scheme}://bucket";
        Files.Register(scheme, this);
    }

    public string Root { get; }

    public IEnumerable<string> Names => _objects.Keys.Select(path => path[(Root.Length + 1)..]).Order(StringComparer.Ordinal);

    public byte[] this[string name]
    {
        get => _objects[$"{Root}/{name}"].Bytes;
        set => Write($"{Root}/{name}", stream => stream.Write(value), default);
    }

    public override FileEntry? Find(string path)
    {
        if (_objects.TryGetValue(path, out (byte[] Bytes, DateTime Written) found))
        {
            return new FileEntry(path, IsFolder: false, found.Bytes.Length, found.Written);
        }

        return Under(path).Any() ? new FileEntry(path, IsFolder: true) : null;
    }

    public override IEnumerable<FileEntry> List(string folder) =>
        Under(folder).Select(path => path[(folder.Length + 1)..].Split('/')[0]).Distinct().Select(name => Find($"{folder}/{name}")!);

    public override Stream OpenRead(string path) => _objects.TryGetValue(path, out (byte[] Bytes, DateTime Written) found)
        ? new MemoryStream(found.Bytes, writable: false)
        : throw new FileNotFoundException($"There is no object {path}.", path);

    public override void Write(string path, Action<Stream> write, CancellationToken cancellation)
    {
        using var content = new MemoryStream();
        write(content);
        _objects[path] = (content.ToArray(), DateTime.UnixEpoch.AddSeconds(Interlocked.Increment(ref _clock)));
    }

    public override void Delete(string path) => _objects.TryRemove(path, out _);

    private IEnumerable<string> Under(string folder) =>
        _objects.Keys.Where(path => path.StartsWith($"{folder}/", StringComparison.Ordinal));
}
