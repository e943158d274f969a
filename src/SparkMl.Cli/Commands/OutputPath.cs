using SparkMl.IO;

namespace SparkMl.Cli;

/// <summary>Finds out before the work, not after it, that its result cannot be written, or would destroy an input.</summary>
internal static class OutputPath
{
    private const string AnyPart = "part-0000000.csv";

    private static readonly StringComparer Paths =
        OperatingSystem.IsWindows() || OperatingSystem.IsMacOS() ? StringComparer.OrdinalIgnoreCase : StringComparer.Ordinal;

    /// <summary>Checks the path of a model or a report, if one was given.</summary>
    public static void Check(string option, string? path, params string?[] inputs)
    {
        if (path is not null)
        {
            Check(option, path, OutputFormat.Document, inputs);
        }
    }

    public static void Check(string option, string path, OutputFormat format, string?[] inputs)
    {
        bool isFolder = format == OutputFormat.CsvParts;
        FileSystem system = Files.SystemOf(path);
        if (!isFolder && system.ObstacleToWriting(path) is { } obstacle)
        {
            throw new IOException($"Cannot write {path}: {obstacle}.");
        }

        string target = Files.Resolve(path);
        bool isPassedOver = isFolder && PartListing.IsHidden(new FileEntry(target, IsFolder: true));
        foreach (string given in inputs.OfType<string>().Where(given => Files.SystemOf(given).IsRemote == system.IsRemote))
        {
            string input = Files.Resolve(given);
            if (Paths.Equals(input, target))
            {
                throw new UsageException($"{option} would overwrite the input {input}.");
            }

            // A store has no links, and makes whatever folders a new file needs.
            bool isAmongParts = system.IsRemote
                ? IsWithin(target, input) && Files.IsFolder(input)
                : Files.IsFolder(input) && IsAmongParts(target, input, new HashSet<string>(Paths) { input });
            if ((isAmongParts && !isPassedOver) || IsMatched(isFolder ? Files.Combine(target, AnyPart) : target, given))
            {
                throw new UsageException($"{option} would write among the parts of the input {input}.");
            }
        }

        if (format.Objection(path) is { } objection)
        {
            throw new UsageException($"Cannot write {path}: {objection}.");
        }
    }

    /// <summary>Whether two paths lead to one file.</summary>
    public static bool AreSame(string one, string other) => Paths.Equals(Files.Resolve(one), Files.Resolve(other));

    /// <summary>Checks that an output which is replaced with all that it holds is not an input, and neither lies in the other.</summary>
    public static void CheckApart(string option, string path, string input)
    {
        string target = Files.Resolve(path);
        string source = Files.Resolve(input);
        if (IsWithin(source, target) || IsWithin(target, source))
        {
            throw new UsageException($"{option} must lie apart from the input {source}.");
        }
    }

    private static bool IsWithin(string path, string folder)
    {
        string start = folder.TrimEnd('/', Path.DirectorySeparatorChar);
        return path.Length >= start.Length
            && Paths.Equals(path[..start.Length], start)
            && (path.Length == start.Length || path[start.Length] == '/' || path[start.Length] == Path.DirectorySeparatorChar);
    }

    private static bool IsMatched(string target, string input)
    {
        if (Glob.Parse(input) is not { } glob)
        {
            return false;
        }

        string folder = Files.Resolve(glob.Folder);
        return IsWithin(target, folder) && glob.Covers(target[Math.Min(folder.Length, target.Length)..]) && Files.Find(input) is null;
    }

    // A part may lie in a subfolder, or be a link to a file anywhere.
    private static bool IsAmongParts(string target, string folder, HashSet<string> visited) =>
        Paths.Equals(target, Files.Combine(folder, Path.GetFileName(target)))
        || Files.List(folder).Where(entry => !PartListing.IsHidden(entry)).Select(entry => Files.Resolve(entry.Path)).Any(
            part => Paths.Equals(part, target) || (Files.IsFolder(part) && visited.Add(part) && IsAmongParts(target, part, visited)));
}
