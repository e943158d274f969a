using System.Data.Common;
using SparkMl.IO;

namespace SparkMl;

public sealed partial class Frame
{
    /// <summary>Reads the remaining rows of a database's result. The frame does not need the reader afterwards.</summary>
    /// <param name="reader">It stays open, at the end of its current result.</param>
    /// <param name="options">Only its expected columns and its format of dates apply.</param>
    /// <param name="job">Warnings, cancellation, and the cache budget, beyond half of which the rows go to a temporary file.</param>
    /// <exception cref="BadDataException">A cell cannot be read, or no column can. The message names the place.</exception>
    public static Frame Read(DbDataReader reader, ReadOptions? options = null, Job? job = null)
    {
        job ??= Job.Default;
        using var table = new DbTable(reader, options ?? new ReadOptions(), job);
        while (reader.Read())
        {
            table.AddRow();
        }

        return table.ToFrame();
    }

    /// <summary>Reads the remaining rows of a database's result, and holds no thread while it waits for them.</summary>
    /// <inheritdoc cref="Read(DbDataReader, ReadOptions?, Job?)" />
    public static async Task<Frame> ReadAsync(DbDataReader reader, ReadOptions? options = null, Job? job = null)
    {
        job ??= Job.Default;
        using var table = new DbTable(reader, options ?? new ReadOptions(), job);
        while (await reader.ReadAsync(job.Cancellation).ConfigureAwait(false))
        {
            table.AddRow();
        }

        return table.ToFrame();
    }

    /// <summary>The rows as a reader, for a bulk copy into a database. They are computed as it advances, in bounded memory.</summary>
    /// <param name="job">Computes the rows, from the first read until the last or until the reader is disposed.</param>
    /// <returns>A reader that must be disposed. Vectors and tokens are arrays, and what is missing is <see cref="DBNull" />.</returns>
    public DbDataReader ToDataReader(Job? job = null) => new FrameDataReader(this, job ?? Job.Default);
}
