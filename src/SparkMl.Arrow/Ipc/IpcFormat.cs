using Apache.Arrow;
using Apache.Arrow.Ipc;
using SparkMl.IO;
using ArrowSchema = Apache.Arrow.Schema;

namespace SparkMl.Arrow;

/// <summary>What Arrow's two IPC formats share. Either reads both, so the parts of a table may mix them.</summary>
internal abstract class IpcFormat : FileFormat
{
    public sealed override OutputFormat? Output => Find(Name)!.Output;

    public sealed override bool Recognises(Input input) => Find(Name)!.Recognises(input);

    public sealed override FrameSource Open(Input input) => IpcTable.Open(input, Name);

    public sealed override void Write(Frame frame, Stream stream, Job job)
    {
        if (frame.Schema.Count == 0)
        {
            throw new SchemaException("A frame without columns cannot be written as Arrow.");
        }

        using var counted = new AppendingStream(stream.Write);
        ArrowBatches? batches = null;
        ArrowStreamWriter? writer = null;
        try
        {
            ArrowBatches.ForEachGroup(frame, WriteGroup, job);
            writer!.WriteEnd();
        }
        finally
        {
            writer?.Dispose();
        }

        // The types are written before the rows, so the first group has to tell which numbers are codes.
        void WriteGroup(Partition rows)
        {
            batches ??= ArrowBatches.WithPlainVectors(rows, job.Warn);
            writer ??= StartWriting(counted, batches.Schema);
            using RecordBatch batch = batches.ToBatch(rows);
            writer.WriteRecordBatch(batch);
        }
    }

    protected abstract ArrowStreamWriter StartWriting(Stream stream, ArrowSchema schema);
}

/// <summary>IPC files. The table of formats in SparkMl.Core finds this by its full name, which therefore must stay.</summary>
internal sealed class IpcFileFormat : IpcFormat
{
    public override string Name => "arrow";

    protected override ArrowStreamWriter StartWriting(Stream stream, ArrowSchema schema) => new ArrowFileWriter(stream, schema);
}

/// <summary>IPC streams. The table of formats in SparkMl.Core finds this by its full name, which therefore must stay.</summary>
internal sealed class IpcStreamFormat : IpcFormat
{
    public override string Name => "arrows";

    protected override ArrowStreamWriter StartWriting(Stream stream, ArrowSchema schema) => new(stream, schema);
}
