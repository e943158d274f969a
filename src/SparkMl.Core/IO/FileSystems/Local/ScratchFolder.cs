namespace SparkMl.Authoring;

/// <summary>A new, private folder among the temporary files, for a native library that needs a path. Disposing removes it whole.</summary>
/// <param name="prefix">What its name starts with.</param>
public sealed class ScratchFolder(string prefix) : IDisposable
{
    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory(prefix);

    /// <summary>Its full path.</summary>
    public string Path => _folder.FullName;

    /// <inheritdoc />
    public void Dispose() => _folder.Delete(recursive: true);
}
