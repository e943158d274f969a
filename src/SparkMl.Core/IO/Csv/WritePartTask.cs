using SparkMl.Execution;
using SparkMl.Persistence;

namespace SparkMl.IO;

/// <summary>Writes a partition as one file of a folder, wherever the partition is. Returns the bytes written.</summary>
internal sealed class WritePartTask(string folder, CsvWriteOptions options) : IPartitionTask<Sums>
{
    public static void Write(Frame frame, string folder, CsvWriteOptions options, Job job)
    {
        // Parts of an earlier, longer result would pass for rows of this one.
        if (File.Exists(folder) || (Directory.Exists(folder) && Directory.EnumerateFileSystemEntries(folder).Any()))
        {
            throw new IOException($"Cannot write parts to {Display.Printable(folder)}: it must be a new or empty folder.");
        }

        _ = CsvWriter.Header(frame.Schema, options);
        string full = Directory.CreateDirectory(folder).FullName;
        try
        {
            job.Sum(frame.PartitionCount > 0 ? frame : frame.Repartition(1, job), new WritePartTask(full, options), 1);
            AtomicFile.RemoveDrafts(full);
            File.WriteAllBytes(Path.Combine(full, "_SUCCESS"), []);
        }
        catch
        {
            AtomicFile.RemoveDrafts(full);
            Array.ForEach(Directory.GetFiles(full, "part-*.csv"), File.Delete);
            throw;
        }
    }

    public static WritePartTask Load(StateReader state) => new(state.GetText("folder"), CsvWriteOptions.Read(state));

    public Sums Run(Partition partition, TaskContext context)
    {
        string path = Path.Combine(folder, $"part-{context.PartitionIndex:D7}.csv");
        context.CheckPath(path);
        ReadOnlyMemory<byte> header = CsvWriter.Header(partition.Schema, options);
        ReadOnlyMemory<byte> rows = new FormatCsvTask(options).Run(partition, context).Bytes;
        AtomicFile.Write(path, file =>
        {
            file.Write(header.Span);
            file.Write(rows.Span);
            context.Cpu.Cancellation.ThrowIfCancellationRequested();
        });
        return new Sums([header.Length + rows.Length]);
    }

    public void Save(StateWriter state) => options.Save(state.Add("folder", folder));
}
