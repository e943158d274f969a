using System.Buffers.Binary;
using System.IO.Hashing;
using Microsoft.Win32.SafeHandles;
using SparkMl.IO;

namespace SparkMl.Spark;

/// <summary>A data file, and the <c>key=value</c> folders that it lies in.</summary>
internal sealed record PartPath(string Path, PartKey[] Keys);

/// <summary>Lists the parts of a folder as Spark writes it.</summary>
internal static class PartFolder
{
    /// <summary>The data files in ordinal order, without markers and checksums.</summary>
    public static IEnumerable<PartPath> List(string path, Action<string>? checkPath = null) => List(path, [], checkPath);

    /// <summary>Compares a part with Hadoop's checksum file, if that lies beside it.</summary>
    public static void Verify(string part)
    {
        string path = Path.Combine(Path.GetDirectoryName(part)!, $".{Path.GetFileName(part)}.crc");
        ReadOnlySpan<byte> sums = File.Exists(path) ? SharedFile.ReadAllBytes(path) : [];
        if (sums.Length < 8 || !sums.StartsWith("crc\0"u8)
            || BinaryPrimitives.ReadInt32BigEndian(sums[4..]) is not (> 0 and <= 1 << 20 and int size))
        {
            return;
        }

        using FileStream file = SharedFile.OpenRead(part);
        var block = new byte[size];
        for (int at = 8, count; (count = file.ReadAtLeast(block, size, throwOnEndOfStream: false)) > 0; at += 4)
        {
            if (at + 4 > sums.Length || BinaryPrimitives.ReadUInt32BigEndian(sums[at..]) != Crc32.HashToUInt32(block.AsSpan(0, count)))
            {
                throw new BadDataException($"{Display.Printable(part)} is damaged: it differs from its checksum file.");
            }
        }
    }

    public static bool StartsWithParquet(string path)
    {
        path = RealPath.ForOpening(path);

        // A pipe has no length, and reading from it would take its bytes away.
        if (!Path.Exists(path) || List(path).FirstOrDefault(part => new FileInfo(part.Path).Length >= 4) is not { } first)
        {
            return false;
        }

        using SafeFileHandle file = SharedFile.OpenHandle(first.Path);
        Span<byte> start = stackalloc byte[4];
        try
        {
            return RandomAccess.Read(file, start, 0) == start.Length && start.SequenceEqual("PAR1"u8);
        }
        catch (NotSupportedException)
        {
            return false;
        }
    }

    private static IEnumerable<PartPath> List(string path, PartKey[] keys, Action<string>? checkPath)
    {
        checkPath?.Invoke(path);
        if (!Directory.Exists(path))
        {
            return File.Exists(path)
                ? [new(path, keys)]
                : throw new FileNotFoundException($"There is no file or folder {Display.Quote(path)}.", path);
        }

        string[] names = [.. Directory.GetFileSystemEntries(path).Select(entry => Path.GetFileName(entry)).Order(StringComparer.Ordinal)];
        if (names.Where(name => name.StartsWith(".part-", StringComparison.Ordinal) && name.EndsWith(".crc", StringComparison.Ordinal))
            .Select(name => name[1..^4]).Except(names).FirstOrDefault() is { } lost)
        {
            throw new BadDataException($"{Display.Printable(Path.Combine(path, lost))} is missing, although its checksum file is there.");
        }

        if (names.Intersect(["_delta_log", ".hoodie"]).FirstOrDefault() is { } log)
        {
            throw new BadDataException(
                $"{Display.Printable(path)} has a {log}, so some of its parts may be out of date. Export the table as plain Parquet.");
        }

        return names.Where(name => name[0] != '.' && (name[0] != '_' || name.Contains('=', StringComparison.Ordinal)))
            .Select(name => Path.Combine(path, name))
            .SelectMany(entry => List(entry, Directory.Exists(entry) ? [.. keys, PartKey.Of(entry, keys.Length)] : keys, checkPath));
    }
}
