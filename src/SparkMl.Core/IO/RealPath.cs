namespace SparkMl.IO;

/// <summary>Finds where a path really leads.</summary>
internal static class RealPath
{
    /// <summary>The full path, with the links in all of its parts followed. The last parts need not exist.</summary>
    public static string Of(string path)
    {
        path = Path.TrimEndingDirectorySeparator(Path.GetFullPath(path));
        if (Path.GetDirectoryName(path) is not { } folder)
        {
            return path;
        }

        // The folder comes first, because a relative link counts from where it really lies.
        path = Path.Combine(Of(folder), Path.GetFileName(path));
        return new FileInfo(path).LinkTarget is null ? path : Of(File.ResolveLinkTarget(path, returnFinalTarget: true)!.FullName);
    }
}
