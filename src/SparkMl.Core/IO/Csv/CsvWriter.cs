using SparkMl.Execution;
using SparkMl.Persistence;

namespace SparkMl.IO;

/// <summary>Writes a frame as CSV. Each partition is formatted where it is computed, and written in order.</summary>
internal static class CsvWriter
{
    public static void Write(Frame frame, Stream stream, CsvWriteOptions options, Job job)
    {
        stream.Write(Header(frame.Schema, options).Span);
        job.Run(frame.InDensePartitions(job), new FormatCsvTask(options), rows => stream.Write(rows.Bytes.Span));
        stream.Flush();
    }

    public static void RequireColumns(Schema schema)
    {
        if (schema.Count == 0)
        {
            throw new SchemaException("A frame without columns cannot be written as CSV.");
        }
    }

    public static ReadOnlyMemory<byte> Header(Schema schema, CsvWriteOptions options)
    {
        RequireColumns(schema);
        var header = new CsvFormatter(options);
        foreach (Field field in schema)
        {
            Field named = field.Kind == ColumnKind.Vector && (options.UseSlotNames || NumbersWouldMislead(field)) ? field : field.Bare();
            for (int position = 0; position < field.Width; position++)
            {
                header.Add(named.SlotAt(position).Name);
            }
        }

        header.EndRow();
        return header.Written;
    }

    // With the classes 1 and 2, the second position would be headed probability_1.
    private static bool NumbersWouldMislead(Field vector) => VectorPositions.ClassesOf(vector) is { } classes
        && Enumerable.Range(0, classes.Length).Any(position => Array.IndexOf(classes, $"{position}") is >= 0 and int at && at != position);
}

/// <summary>Formats each partition's rows.</summary>
internal sealed class FormatCsvTask(CsvWriteOptions options) : IPartitionTask<TextRows>
{
    public static FormatCsvTask Load(StateReader state) => new(CsvWriteOptions.Read(state));

    public TextRows Run(Partition partition, TaskContext context)
    {
        var formatter = new CsvFormatter(options);
        formatter.AddRows(partition, context.Cpu.Cancellation);
        return new TextRows(formatter.Written);
    }

    public void Save(StateWriter state) => options.Save(state);
}
