using System.IO.Compression;
using System.Text;
using SparkMl.Persistence;

namespace SparkMl.Testing.Fixtures;

/// <summary>Compares objects by the bytes that they save, and tells where those differ.</summary>
internal static class SavedForm
{
    private const string Manifest = "manifest.json";

    public static byte[] Bytes(ISaveable value)
    {
        using var stream = new MemoryStream();
        Archive.Write(value, stream);
        return stream.ToArray();
    }

    public static void MustMatch(ISaveable actual, ISaveable expected, string circumstance)
    {
        byte[] ours = Bytes(actual);
        byte[] theirs = Bytes(expected);
        if (!ours.AsSpan().SequenceEqual(theirs))
        {
            throw new ConformanceException($"{circumstance}, the saved form differs: {Difference(Entries(ours), Entries(theirs))}.");
        }
    }

    private static string Difference(Dictionary<string, byte[]> ours, Dictionary<string, byte[]> theirs)
    {
        string[] lines = Lines(ours[Manifest]);
        foreach ((string line, string expected) in lines.Zip(Lines(theirs[Manifest])))
        {
            if (line != expected)
            {
                return $"it has {line} instead of {expected}";
            }
        }

        // Equal manifests list the same arrays.
        string path = ours.Keys.First(path => !ours[path].AsSpan().SequenceEqual(theirs[path]));
        string mention = lines.First(line => line.Contains($"\"{path}\"", StringComparison.Ordinal));
        return $"the array {mention} changes at byte {ours[path].AsSpan().CommonPrefixLength(theirs[path])}";
    }

    private static string[] Lines(byte[] manifest) =>
        [.. Encoding.UTF8.GetString(manifest).Split('\n').Select(line => line.Trim().TrimEnd(','))];

    private static Dictionary<string, byte[]> Entries(byte[] archive)
    {
        using var zip = new ZipArchive(new MemoryStream(archive));
        Dictionary<string, byte[]> entries = [];
        foreach (ZipArchiveEntry entry in zip.Entries)
        {
            using Stream content = entry.Open();
            entries[entry.FullName] = new byte[entry.Length];
            content.ReadExactly(entries[entry.FullName]);
        }

        return entries;
    }
}
