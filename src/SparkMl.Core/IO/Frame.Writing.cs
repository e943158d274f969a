using System.IO.Compression;
using SparkMl.IO;

namespace SparkMl;

public sealed partial class Frame
{
    /// <summary>Writes a header and the rows as UTF-8. A failure leaves the old file, or none.</summary>
    /// <param name="path">The file, which is compressed if its name ends in <c>.gz</c>.</param>
    /// <param name="options">The separator, and how names and text are written.</param>
    /// <param name="job">The threads, progress and cancellation.</param>
    public void WriteCsv(string path, CsvWriteOptions? options = null, Job? job = null) => AtomicFile.Write(path, file =>
    {
        bool compress = path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase);
        using Stream? gzip = compress ? new GZipStream(file, CompressionLevel.Optimal, leaveOpen: true) : null;
        WriteCsv(gzip ?? file, options, job);
    });

    /// <summary>Writes a header and the rows as UTF-8, a partition at a time, and leaves the stream open.</summary>
    public void WriteCsv(Stream stream, CsvWriteOptions? options = null, Job? job = null)
    {
        ArgumentNullException.ThrowIfNull(stream);
        CsvWriter.Write(this, stream, options ?? new CsvWriteOptions(), job ?? Job.Default);
    }

    /// <summary>Has each partition written where it is computed, as ordered parts of a new or empty folder that all workers see.</summary>
    /// <remarks>Every part has the header. A file <c>_SUCCESS</c> comes last, and a failure removes the parts.</remarks>
    public void WriteCsvParts(string folder, CsvWriteOptions? options = null, Job? job = null) =>
        WritePartTask.Write(this, folder, options ?? new CsvWriteOptions(), job ?? Job.Default);
}
