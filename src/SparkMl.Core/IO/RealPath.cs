namespace SparkMl.IO;

/// <summary>Finds where a path really leads.</summary>
internal static class RealPath
{
    private const int MaxLinks = 40;

    /// <summary>The full path, with the links in all of its parts followed. The last parts need not exist.</summary>
    public static string Of(string path)
    {
        int links = 0;
        return Follow("", Path.GetFullPath(path), ref links);
    }

    // One part at a time, because .. after a link leaves the folder that the link leads to.
    private static string Follow(string reached, string path, ref int links)
    {
        string root = Path.GetPathRoot(path) ?? "";
        reached = root.Length > 0 ? root : reached;
        foreach (string part in path[root.Length..].Split([Path.DirectorySeparatorChar, '/'], StringSplitOptions.RemoveEmptyEntries))
        {
            string next = Path.GetFullPath(Path.Combine(reached, part));
            reached = new FileInfo(next).LinkTarget is not { } target ? next
                : ++links <= MaxLinks ? Follow(reached, target, ref links)
                : throw new IOException($"The links at {next} lead in a circle.");
        }

        return reached;
    }
}
