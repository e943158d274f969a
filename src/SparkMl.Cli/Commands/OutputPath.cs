using SparkMl.IO;

namespace SparkMl.Cli;

/// <summary>Finds out before the work, not after it, that its result cannot be written, or would destroy an input.</summary>
internal static class OutputPath
{
    private const int CloseOnExec = 0x80000;

    private static readonly StringComparer Paths =
        OperatingSystem.IsWindows() || OperatingSystem.IsMacOS() ? StringComparer.OrdinalIgnoreCase : StringComparer.Ordinal;

    /// <summary>Checks the path of a model or a report.</summary>
    public static void Check(string option, string path, params string?[] inputs) => Check(option, path, OutputFormat.Document, inputs);

    public static void Check(string option, string path, OutputFormat format, string?[] inputs)
    {
        var real = new RealPath(path);
        if (format != OutputFormat.CsvParts && Obstacle(path, real) is { } obstacle)
        {
            throw new IOException($"Cannot write {path}: {obstacle}.");
        }

        // Readers pass over a hidden folder among their parts.
        bool isPassedOver = format == OutputFormat.CsvParts && IsHidden(real.Target);
        foreach (string input in inputs.OfType<string>().Select(RealPath.Of))
        {
            if (Paths.Equals(input, real.Target))
            {
                throw new UsageException($"{option} would overwrite the input {input}.");
            }

            if (!isPassedOver && Directory.Exists(input) && IsAmongParts(real.Target, input, new HashSet<string>(Paths) { input }))
            {
                throw new UsageException($"{option} would write among the parts of the input {input}.");
            }
        }

        if (OutputName.Objection(path, format) is { } objection)
        {
            throw new UsageException($"Cannot write {path}: {objection}.");
        }
    }

    private static string? Obstacle(string path, RealPath real)
    {
        if (real.Descriptor is { } descriptor)
        {
            return IsInherited(descriptor) ? null : $"descriptor {descriptor} is not open";
        }

        if (Directory.Exists(real.Target) || Path.EndsInDirectorySeparator(path))
        {
            return "it is a folder";
        }

        return real.IsOpenFile || Directory.Exists(Path.GetDirectoryName(real.Target) ?? ".") ? null : "its folder does not exist";
    }

    // A number that the shell left free soon belongs to a file of the runtime's own. Those are all marked to close on exec.
    private static bool IsInherited(int descriptor)
    {
        string facts = $"/proc/self/fdinfo/{descriptor}";
        if (!File.Exists(facts))
        {
            return !Directory.Exists("/proc/self/fdinfo");
        }

        string? flags = File.ReadLines(facts).FirstOrDefault(line => line.StartsWith("flags:", StringComparison.Ordinal));
        return flags is null || (Convert.ToInt32(flags["flags:".Length..].Trim(), fromBase: 8) & CloseOnExec) == 0;
    }

    // A part may lie in a subfolder, or be a link to a file anywhere.
    private static bool IsAmongParts(string target, string folder, HashSet<string> visited)
    {
        if (Paths.Equals(folder, Path.GetDirectoryName(target)))
        {
            return true;
        }

        return new DirectoryInfo(folder).EnumerateFileSystemInfos()
            .Where(entry => !IsHidden(entry.Name))
            .Select(entry => entry.LinkTarget is null ? entry.FullName : RealPath.Of(entry.FullName))
            .Any(part => Paths.Equals(part, target)
                || (Directory.Exists(part) && visited.Add(part) && IsAmongParts(target, part, visited)));
    }

    private static bool IsHidden(string path) => Path.GetFileName(path) is ['_' or '.', ..];
}
