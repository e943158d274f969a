using SparkMl.IO;
using SparkMl.Persistence;

namespace SparkMl.Spark;

/// <summary>Reads and writes Parquet as Spark does.</summary>
public static class ParquetFrames
{
    extension(Frame)
    {
        /// <summary>Opens Parquet. Only the columns that are needed are read, a row group at a time.</summary>
        /// <param name="path">A file, or a folder of parts, which may lie in <c>key=value</c> subfolders.</param>
        /// <param name="options">Only its expected columns, and whether to keep rows in memory, apply.</param>
        /// <param name="job">The cache budget, warnings and cancellation.</param>
        /// <exception cref="FileNotFoundException">Nothing is at <paramref name="path" />.</exception>
        /// <exception cref="BadDataException">The content cannot be read. The message names the place.</exception>
        public static Frame ReadParquet(string path, ReadOptions? options = null, Job? job = null)
        {
            (options, job) = (options ?? new(), job ?? Job.Default);
            using JobStatistics.Scope timing = job.TimeReading();
            var table = ParquetTable.Open(RealPath.ForOpening(path), options, job);
            return new Frame(new SourcePlan(new ParquetSource(table, table.Schema), options.KeepInMemory));
        }
    }

    /// <summary>Whether a path is a Parquet file, or a folder whose first part is one. A pipe is not looked into.</summary>
    public static bool IsParquet(string path) => PartFolder.StartsWithParquet(RealPath.ForOpening(path));

    /// <summary>Writes one file, with vectors in Spark's layout. A failure leaves the old file, or none.</summary>
    /// <exception cref="IOException">Writing failed, or the name promises another format, as <c>.parquet.gz</c> does.</exception>
    public static void WriteParquet(this Frame frame, string path, Job? job = null)
    {
        job ??= Job.Default;
        AtomicFile.Write(path, file => FrameWriter.Write(frame, file, job), OutputFormat.Parquet, job.Cancellation);
    }

    /// <summary>This registry with what a worker needs to read Parquet itself.</summary>
    public static Registry WithParquet(this Registry registry) => registry.With(ParquetRecipe.Load);
}
