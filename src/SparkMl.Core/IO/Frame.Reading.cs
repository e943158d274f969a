using System.Collections.ObjectModel;
using SparkMl.IO;

namespace SparkMl;

public sealed partial class Frame
{
    /// <summary>What the reader found or guessed, such as the format and the separator. Empty once any step is applied.</summary>
    public IReadOnlyDictionary<string, string> SourceDetails => (Plan as SourcePlan)?.Details ?? ReadOnlyDictionary<string, string>.Empty;

    /// <summary>Reads CSV, libsvm or IDX, whichever the content is, and checks all of it.</summary>
    /// <param name="path">A file, plain or gzip, a folder of such parts, or a pipe.</param>
    /// <param name="options">Overrules what is otherwise guessed.</param>
    /// <param name="job">The threads, progress and cancellation.</param>
    /// <exception cref="FileNotFoundException">Nothing is at <paramref name="path" />.</exception>
    /// <exception cref="BadDataException">The content cannot be read. The message names the place.</exception>
    public static Frame Read(string path, ReadOptions? options = null, Job? job = null) => Read(path, options, job, ReadByContent);

    /// <summary>Reads separated values into number and text columns, and checks all of them.</summary>
    /// <inheritdoc cref="Read(string, ReadOptions?, Job?)" />
    public static Frame ReadCsv(string path, ReadOptions? options = null, Job? job = null) => Read(path, options, job, CsvReader.Read);

    /// <summary>Reads an IDX image file into <c>features</c>, and the label file beside it, if any, into <c>label</c>.</summary>
    /// <inheritdoc cref="Read(string, ReadOptions?, Job?)" />
    public static Frame ReadIdx(string path, ReadOptions? options = null, Job? job = null) => Read(path, options, job, IdxReader.Read);

    /// <summary>Reads libsvm lines into <c>label</c> and a sparse vector <c>features</c>.</summary>
    /// <inheritdoc cref="Read(string, ReadOptions?, Job?)" />
    public static Frame ReadLibSvm(string path, ReadOptions? options = null, Job? job = null) =>
        Read(path, options, job, LibSvmReader.Read);

    private static Frame Read(string path, ReadOptions? options, Job? job, Func<Input, FrameSource> read)
    {
        job ??= Job.Default;
        using JobStatistics.Scope timing = job.TimeReading();
        options ??= new ReadOptions();
        return new Frame(new SourcePlan(read(new Input(path, options, job)), options.KeepInMemory));
    }

    private static FrameSource ReadByContent(Input input)
    {
        InputFile first = input.Parts[0];
        if (first.Signature.AsSpan().SequenceEqual("PAR1"u8))
        {
            throw first.Bad("this is Parquet, which Frame.ReadParquet in SparkMl.Spark reads from a plain file or folder.");
        }

        ForeignFormats.RefuseBinary(first);
        if (IdxFile.Recognises(first))
        {
            return IdxReader.Read(input);
        }

        return LibSvmReader.Recognises(input) ? LibSvmReader.Read(input) : CsvReader.Read(input);
    }
}
