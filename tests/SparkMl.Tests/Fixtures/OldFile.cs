using System.IO.Compression;

namespace SparkMl.Tests;

/// <summary>Loads a model of format 1 whose content has no arrays.</summary>
internal static class OldFile
{
    public static Transformer Load(string content, Registry? registry = null)
    {
        using var stream = new MemoryStream();
        using (var zip = new ZipArchive(stream, ZipArchiveMode.Create, leaveOpen: true))
        using (var manifest = new StreamWriter(zip.CreateEntry("manifest.json").Open()))
        {
            manifest.Write($$"""{"format": "sparkml", "version": 1, "content": {{content}} }""");
        }

        return Archive.Read<Transformer>(stream, registry ?? Registry.BuiltIn);
    }
}
