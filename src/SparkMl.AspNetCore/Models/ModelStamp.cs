using System.IO.Hashing;
using System.Runtime.InteropServices;
using SparkMl.IO;

namespace SparkMl.AspNetCore;

/// <summary>Changes whenever the file or folder at a path does. The default stands for a path at which there is nothing.</summary>
internal readonly record struct ModelStamp(ulong Hash, bool IsFolder)
{
    // A zip ends with its entries' checksums, which tell two models apart where a copy has kept the length and the time.
    private const int TailBytes = 16 << 10;

    // Links may lead back into a folder.
    private const int DeepestFolder = 12;

    public static ModelStamp Of(string path, CancellationToken cancellation)
    {
        FileSystem system = Files.SystemOf(path);
        if (system.Find(path, cancellation) is not { } entry)
        {
            return default;
        }

        var hash = new XxHash3();
        AddText(hash, system.Resolve(path));
        Add(hash, entry, depth: 0, cancellation);
        if (!system.IsRemote && entry is { IsFolder: false, Length: > 0 })
        {
            AddTail(hash, path);
        }

        return new ModelStamp(hash.GetCurrentHashAsUInt64(), entry.IsFolder);
    }

    private static void Add(XxHash3 hash, FileEntry entry, int depth, CancellationToken cancellation)
    {
        AddText(hash, $"{entry.Path}\n{entry.Length}\n{entry.Written.Ticks}\n{entry.Version}\n");
        if (entry.IsFolder && depth < DeepestFolder)
        {
            foreach (FileEntry inner in Files.List(entry.Path, cancellation))
            {
                Add(hash, inner, depth + 1, cancellation);
            }
        }
    }

    private static void AddText(XxHash3 hash, string text) => hash.Append(MemoryMarshal.AsBytes(text.AsSpan()));

    private static void AddTail(XxHash3 hash, string path)
    {
        using Stream file = Files.OpenRead(path);
        if (file.CanSeek)
        {
            file.Position = Math.Max(0, file.Length - TailBytes);
            hash.Append(file);
        }
    }
}
