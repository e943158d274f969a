using SparkMl.IO;

namespace SparkMl.Authoring;

/// <summary>A data file, and the <c>key=value</c> folders that it lies in.</summary>
/// <param name="Entry">The file.</param>
/// <param name="Keys">The folders, from the outermost on.</param>
public sealed record PartPath(FileEntry Entry, IReadOnlyList<PartKey> Keys)
{
    /// <summary>The file's path.</summary>
    public string Path => Entry.Path;
}

/// <summary>The data files behind a path: the file itself, or the parts of a folder as Spark writes it. None is opened.</summary>
public sealed class PartListing
{
    private readonly List<PartPath> _parts = [];
    private readonly List<string> _folders = [];
    private readonly Action<string>? _checkPath;

    /// <summary>Lists a path.</summary>
    /// <param name="path">A file or a folder.</param>
    /// <param name="checkPath">Is given every path before it is used, and throws to refuse one.</param>
    /// <exception cref="FileNotFoundException">Nothing is at <paramref name="path" />.</exception>
    public PartListing(string path, Action<string>? checkPath = null)
    {
        _checkPath = checkPath;
        checkPath?.Invoke(path);
        Add(Files.Find(path) ?? throw Files.NotFound(path), []);
    }

    /// <summary>The files in ordinal order, without markers and checksums.</summary>
    public IReadOnlyList<PartPath> Parts => _parts;

    /// <summary>The folders that were looked into.</summary>
    public IReadOnlyList<string> Folders => _folders;

    /// <summary>Whether readers pass over an entry: its name starts with a dot, or with <c>_</c> and is no folder of a key.</summary>
    public static bool IsHidden(FileEntry entry)
    {
        string name = Path.GetFileName(Path.TrimEndingDirectorySeparator(entry.Path));
        return name.StartsWith('.') || (name.StartsWith('_') && !(entry.IsFolder && name.Contains('=')));
    }

    private void Add(FileEntry entry, PartKey[] keys)
    {
        if (!entry.IsFolder)
        {
            _parts.Add(new PartPath(entry, keys));
            return;
        }

        _folders.Add(entry.Path);
        foreach (FileEntry inner in Files.List(entry.Path))
        {
            if (!IsHidden(inner))
            {
                _checkPath?.Invoke(inner.Path);
                Add(inner, inner.IsFolder ? [.. keys, PartKey.Of(inner.Path, keys.Length)] : keys);
            }
        }
    }
}
