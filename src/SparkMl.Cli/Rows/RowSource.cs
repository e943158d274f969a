using SparkMl.IO;
using SparkMl.Spark;

namespace SparkMl.Cli;

/// <summary>Where a command's rows come from.</summary>
internal abstract class RowSource
{
    /// <summary>What messages call it.</summary>
    public abstract string Name { get; }

    /// <summary>What a report calls it.</summary>
    public virtual string Title => Name;

    /// <summary>The files, folders and globs that it reads, which no output may overwrite.</summary>
    public virtual IEnumerable<string> Paths => [];

    /// <summary>The rows that another file stands for beside these, such as the file to test on.</summary>
    public virtual RowSource Beside(string path) => new FileSource(path);

    /// <summary>Whether to keep rows that are needed only once: they take little room, and opening them has parsed them all.</summary>
    public virtual bool IsWorthKeeping() => false;

    /// <summary>The columns, if they can be known without reading the rows.</summary>
    public abstract Schema? FindSchema(Job job);

    public abstract Frame Read(ReadOptions options, Job job);

    /// <summary>Reads the rows as a model does, and any further expected columns.</summary>
    public abstract Frame ReadFor(Transformer model, ReadOptions options, Job job);
}

/// <summary>A file, a folder of parts or a pipe.</summary>
internal sealed class FileSource(string path) : RowSource
{
    private const long SmallBytes = 32 << 20;
    private const int UsualGzipRatio = 5;

    public override string Name => path;

    public override string Title => JobCommand.NameOf(path);

    public override IEnumerable<string> Paths => [path];

    /// <summary>Fails now, rather than after a long fit, if a path names neither a file nor a folder, and is no glob.</summary>
    public static void RequireExisting(string path)
    {
        if (Glob.Parse(path) is null && Files.Find(path) is null)
        {
            throw new FileNotFoundException($"There is no file or folder '{Display.Printable(path)}'.", path);
        }
    }

    // A pipe has no length, and Parquet is opened without reading its rows.
    public override bool IsWorthKeeping() => !Files.SystemOf(path).IsRemote
        && Glob.Parse(path) is null
        && Files.Find(path) is { IsFolder: false, Length: > 0 and long length }
        && length <= (path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) ? SmallBytes / UsualGzipRatio : SmallBytes)
        && !ParquetFrames.IsParquet(path);

    public override Schema? FindSchema(Job job) =>
        ParquetFrames.IsParquet(path) ? Frame.ReadParquet(path, job: job with { Warn = null }).Schema : null;

    public override Frame Read(ReadOptions options, Job job) => Frame.Read(path, options, job);

    public override Frame ReadFor(Transformer model, ReadOptions options, Job job) => model.Read(path, options, job);
}
