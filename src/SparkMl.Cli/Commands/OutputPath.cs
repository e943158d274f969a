using SparkMl.IO;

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

        string target = RealPath.Of(full);
        foreach (string input in inputs.OfType<string>().Select(RealPath.Of))
        {
            if (input == target || input == Path.GetDirectoryName(target))
            {
                throw new UsageException(
                    $"{option} would {(input == target ? "overwrite" : "write among the parts of")} the input {input}.");
            }
        }
    }
}
