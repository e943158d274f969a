namespace SparkMl.Cli;

/// <summary>Finds out before the work, not after it, that its result cannot be written, or would destroy an input.</summary>
internal static class OutputPath
{
    public static void Check(string option, string path, params string?[] inputs)
    {
        string full = Path.GetFullPath(path);
        if (Directory.Exists(full) || !Directory.Exists(Path.GetDirectoryName(full)))
        {
            throw new IOException($"Cannot write {path}: {(Directory.Exists(full) ? "it is a folder" : "its folder does not exist")}.");
        }

        string target = Resolve(full);
        foreach (string input in inputs.OfType<string>().Select(Path.GetFullPath).Select(Resolve))
        {
            if (input == target || input == Path.GetDirectoryName(target))
            {
                throw new UsageException(
                    $"{option} would {(input == target ? "overwrite" : "write among the parts of")} the input {input}.");
            }
        }
    }

    // Follows the links in every part of a full path.
    private static string Resolve(string path)
    {
        path = Path.TrimEndingDirectorySeparator(path);
        path = new FileInfo(path).LinkTarget is null ? path : File.ResolveLinkTarget(path, returnFinalTarget: true)!.FullName;
        return Path.GetDirectoryName(path) is { } folder ? Path.Combine(Resolve(folder), Path.GetFileName(path)) : path;
    }
}
