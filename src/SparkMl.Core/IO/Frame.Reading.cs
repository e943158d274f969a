namespace SparkMl;

public sealed partial class Frame
{
    /// <summary>Reads CSV, JSON Lines, libsvm, IDX, Parquet, Arrow, Excel or a registered format, whichever the content is.</summary>
    /// <remarks>Parquet needs the package SparkMl.Spark, Arrow needs SparkMl.Arrow, and Excel needs SparkMl.Excel.</remarks>
    /// <param name="path">A file, plain or gzip, a folder of such parts, or a pipe.</param>
    /// <param name="options">Overrules what is otherwise guessed.</param>
    /// <param name="job">The threads, progress and cancellation.</param>
    /// <exception cref="FileNotFoundException">Nothing is at <paramref name="path" />.</exception>
    /// <exception cref="BadDataException">The content cannot be read. The message names the place.</exception>
    public static Frame Read(string path, ReadOptions? options = null, Job? job = null) => FileFormat.ReadFrame(null, path, options, job);

    /// <summary>Reads the rest of a stream as a file of that content is read. The frame does not need the stream afterwards.</summary>
    /// <param name="stream">Plain or gzip. It need not seek, and stays open. Beyond 1 MB, it is copied to a temporary file.</param>
    /// <param name="options">Overrules what is otherwise guessed.</param>
    /// <param name="job">The threads, progress and cancellation.</param>
    /// <exception cref="BadDataException">The content cannot be read. The message names the place.</exception>
    public static Frame Read(Stream stream, ReadOptions? options = null, Job? job = null) =>
        FileFormat.ReadFrame(null, stream, options, job);

    /// <summary>Reads separated values into number and text columns, and checks all of them.</summary>
    /// <inheritdoc cref="Read(string, ReadOptions?, Job?)" />
    public static Frame ReadCsv(string path, ReadOptions? options = null, Job? job = null) => FileFormat.Csv.Read(path, options, job);

    /// <summary>Reads separated values from the rest of a stream.</summary>
    /// <inheritdoc cref="Read(Stream, ReadOptions?, Job?)" />
    public static Frame ReadCsv(Stream stream, ReadOptions? options = null, Job? job = null) => FileFormat.Csv.Read(stream, options, job);

    /// <summary>Reads a JSON object from each line, with a column for each key.</summary>
    /// <inheritdoc cref="Read(string, ReadOptions?, Job?)" />
    public static Frame ReadJsonLines(string path, ReadOptions? options = null, Job? job = null) =>
        FileFormat.JsonLines.Read(path, options, job);

    /// <summary>Reads JSON Lines from the rest of a stream.</summary>
    /// <inheritdoc cref="Read(Stream, ReadOptions?, Job?)" />
    public static Frame ReadJsonLines(Stream stream, ReadOptions? options = null, Job? job = null) =>
        FileFormat.JsonLines.Read(stream, options, job);

    /// <summary>Reads an IDX image file into <c>features</c>, and the label file beside it, if any, into <c>label</c>.</summary>
    /// <inheritdoc cref="Read(string, ReadOptions?, Job?)" />
    public static Frame ReadIdx(string path, ReadOptions? options = null, Job? job = null) => FileFormat.Idx.Read(path, options, job);

    /// <summary>Reads libsvm lines into <c>label</c> and a sparse vector <c>features</c>.</summary>
    /// <inheritdoc cref="Read(string, ReadOptions?, Job?)" />
    public static Frame ReadLibSvm(string path, ReadOptions? options = null, Job? job = null) => FileFormat.LibSvm.Read(path, options, job);

    /// <summary>Reads libsvm lines from the rest of a stream.</summary>
    /// <inheritdoc cref="Read(Stream, ReadOptions?, Job?)" />
    public static Frame ReadLibSvm(Stream stream, ReadOptions? options = null, Job? job = null) =>
        FileFormat.LibSvm.Read(stream, options, job);
}
