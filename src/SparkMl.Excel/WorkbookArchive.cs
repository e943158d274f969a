using System.IO.Compression;

namespace SparkMl.Excel;

/// <summary>Looks at the directory of a ZIP archive before anything in it is unpacked.</summary>
internal static class WorkbookArchive
{
    /// <summary>The most that a workbook unpacks to, and that the text of a sheet takes.</summary>
    public const long MostBytes = 4L << 30;

    // Sheets shrink to a tenth or so. Only beyond some size does a greater ratio do harm.
    private const int GreatestRatio = 100;
    private const long HarmlessBytes = 32 << 20;

    /// <summary>Refuses an archive that is no workbook, or is enormous. No entry unpacks to more than the directory says.</summary>
    public static void Check(InputFile file, Stream content)
    {
        if (file.Signature is not [(byte)'P', (byte)'K', ..])
        {
            return;
        }

        using var archive = new ZipArchive(content, ZipArchiveMode.Read, leaveOpen: true);
        bool Has(string name) => archive.Entries.Any(entry => entry.Name.EndsWith(name, StringComparison.OrdinalIgnoreCase));
        if (!Has("workbook.xml"))
        {
            throw file.Bad(Has("workbook.bin")
                ? "this is a binary workbook (.xlsb), which cannot be read. Save it as .xlsx."
                : "this is a ZIP archive, but no Excel workbook. Unpack it, or save it as .xlsx or CSV.");
        }

        double bytes = archive.Entries.Sum(entry => (double)(ulong)entry.Length);
        long limit = Math.Clamp(GreatestRatio * file.StoredLength, HarmlessBytes, MostBytes);
        if (bytes > limit)
        {
            throw file.Bad(
                $"it would unpack to {Display.Count((long)bytes, "byte")}, " +
                $"but the limit for a workbook of its size is {Display.Count(limit)}.");
        }
    }
}
