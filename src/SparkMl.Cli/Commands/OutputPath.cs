namespace SparkMl.Cli;

/// <summary>Finds out before the work, not after it, that its result cannot be written.</summary>
internal static class OutputPath
{
    public static void Check(string option, string path, params string?[] inputs)
    {
        string full = Path.GetFullPath(path);
        if (inputs.Any(input => input is not null && Path.GetFullPath(input) == full))
        {
            throw new UsageException($"{option} would overwrite the input {path}.");
        }

        if (Directory.Exists(full) || !Directory.Exists(Path.GetDirectoryName(full)))
        {
            throw new IOException($"Cannot write {path}: {(Directory.Exists(full) ? "it is a folder" : "its folder does not exist")}.");
        }
    }
}
