using SparkMl.IO;

namespace SparkMl;

public sealed partial class Frame
{
    /// <summary>Writes the format that a file's name promises, or else CSV. A failure leaves the old file, or none.</summary>
    /// <param name="path">The file, pipe or device.</param>
    /// <param name="options">How to write, if it is CSV.</param>
    /// <param name="job">The threads, progress and cancellation.</param>
    /// <exception cref="IOException">Writing failed, or the name promises a format that cannot be written.</exception>
    public void Write(string path, CsvWriteOptions? options = null, Job? job = null) => WriteTogether([(this, path)], options, job);

    /// <summary>Writes several frames as <see cref="Write" /> does. No file takes its place until all are written.</summary>
    /// <param name="files">Each frame with its path. The paths must differ.</param>
    /// <param name="options">How to write those that are CSV.</param>
    /// <param name="job">The threads, progress and cancellation.</param>
    /// <exception cref="IOException">Writing failed, or a name promises a format that cannot be written.</exception>
    public static void WriteTogether(IReadOnlyList<(Frame Rows, string Path)> files, CsvWriteOptions? options = null, Job? job = null)
    {
        if (files is not [(Frame rows, var path), ..])
        {
            return;
        }

        ArgumentException.ThrowIfNullOrEmpty(path);
        job ??= Job.Default;
        var format = FileFormat.ForWriting(path);
        Action<Stream> fill = format == FileFormat.Csv
            ? file => rows.WriteCsv(file, (options ?? new CsvWriteOptions()).For(path), job)
            : file => format.Write(rows, file, job);
        void WriteOthers() => WriteTogether([.. files.Skip(1)], options, job);
        FileFormat.WriteFile(path, format.Output!, fill, beforeCommit: WriteOthers, job.Cancellation);
    }

    /// <summary>Writes a header and the rows as UTF-8. A failure leaves the old file, or none.</summary>
    /// <param name="path">The file, pipe or device. A name that ends in <c>.gz</c> is compressed, and <c>.tsv</c> gets tabs.</param>
    /// <param name="options">The separator, and how names and text are written.</param>
    /// <param name="job">The threads, progress and cancellation.</param>
    /// <exception cref="IOException">Writing failed, or the name promises another format, as <c>.xlsx</c> does.</exception>
    public void WriteCsv(string path, CsvWriteOptions? options = null, Job? job = null)
    {
        job ??= Job.Default;
        FileFormat.WriteFile(path, OutputFormat.Csv, Fill, beforeCommit: null, job.Cancellation);

        void Fill(Stream file) => WriteCsv(file, (options ?? new CsvWriteOptions()).For(path), job);
    }

    /// <summary>Writes a header and the rows as UTF-8, a partition at a time, and leaves the stream open.</summary>
    public void WriteCsv(Stream stream, CsvWriteOptions? options = null, Job? job = null)
    {
        ArgumentNullException.ThrowIfNull(stream);
        CsvWriter.Write(this, stream, options ?? new CsvWriteOptions(), job ?? Job.Default);
    }

    /// <summary>Writes each row as a JSON object on a line of its own, and leaves the stream open.</summary>
    public void WriteJsonLines(Stream stream, Job? job = null)
    {
        ArgumentNullException.ThrowIfNull(stream);
        FileFormat.JsonLines.Write(this, stream, job ?? Job.Default);
    }

    /// <summary>Has each partition written where it is computed, as ordered parts of a new or empty folder that all workers see.</summary>
    /// <remarks>Every part has the header. A file <c>_SUCCESS</c> comes last, and a failure leaves nothing.</remarks>
    public void WriteCsvParts(string folder, CsvWriteOptions? options = null, Job? job = null) =>
        WritePartTask.Write(this, folder, options ?? new CsvWriteOptions(), job ?? Job.Default);
}
