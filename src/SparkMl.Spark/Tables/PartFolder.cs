using System.Buffers.Binary;
using System.IO.Hashing;
using SparkMl.IO;

namespace SparkMl.Spark;

/// <summary>Checks a folder of parts by what Spark leaves beside them.</summary>
internal static class PartFolder
{
    private const int ChecksumHeaderBytes = 8;
    private const int ChecksumBytes = 4;

    /// <summary>The data files in ordinal order, without markers and checksums.</summary>
    public static IReadOnlyList<PartPath> List(string path)
    {
        var listing = new PartListing(path);
        RequireWhole(listing.Folders);
        return listing.Parts;
    }

    /// <summary>Refuses folders whose parts are not the table: one is lost, or a log says which of them count.</summary>
    public static void RequireWhole(IEnumerable<string> folders)
    {
        foreach (string folder in folders)
        {
            string[] names = [.. Files.List(folder).Select(entry => Path.GetFileName(entry.Path))];
            IEnumerable<string> summed = names.Where(IsChecksumOfPart).Select(name => name[1..^".crc".Length]);
            if (summed.Except(names).FirstOrDefault() is { } lost)
            {
                throw new BadDataException(
                    $"{Display.Printable(Files.Combine(folder, lost))} is missing, although its checksum file is there.");
            }

            if (names.Intersect(["_delta_log", ".hoodie"]).FirstOrDefault() is { } log)
            {
                throw new BadDataException(
                    $"{Display.Printable(folder)} has a {log}, so some of its parts may be out of date. " +
                    "Export the table as plain Parquet.");
            }
        }
    }

    /// <summary>Compares a part with Hadoop's checksum file, if that lies beside it.</summary>
    public static void Verify(string part)
    {
        string name = Path.GetFileName(part);
        string path = $"{part[..^name.Length]}.{name}.crc";
        ReadOnlySpan<byte> sums = Files.Find(path) is { IsFolder: false } ? Files.ReadAllBytes(path) : [];
        if (sums.Length < ChecksumHeaderBytes || !sums.StartsWith("crc\0"u8)
            || BinaryPrimitives.ReadInt32BigEndian(sums[4..]) is not (> 0 and <= 1 << 20 and int size))
        {
            return;
        }

        using Stream file = Files.OpenRead(part);
        var block = new byte[size];
        for (sums = sums[ChecksumHeaderBytes..]; ; sums = sums[ChecksumBytes..])
        {
            int count = file.ReadAtLeast(block, size, throwOnEndOfStream: false);
            if (count == 0)
            {
                return;
            }

            if (sums.Length < ChecksumBytes || BinaryPrimitives.ReadUInt32BigEndian(sums) != Crc32.HashToUInt32(block.AsSpan(0, count)))
            {
                throw new BadDataException($"{Display.Printable(part)} is damaged: it differs from its checksum file.");
            }
        }
    }

    private static bool IsChecksumOfPart(string name) =>
        name.StartsWith(".part-", StringComparison.Ordinal) && name.EndsWith(".crc", StringComparison.Ordinal);
}
