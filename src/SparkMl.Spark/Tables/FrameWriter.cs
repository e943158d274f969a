using System.Runtime.InteropServices;
using Parquet;
using Parquet.Schema;

namespace SparkMl.Spark;

/// <summary>Writes a frame as Parquet, gathering partitions into row groups. A missing value becomes null.</summary>
internal static class FrameWriter
{
    private const long ValuesPerGroup = 1 << 21;

    public static void Write(Frame frame, Stream stream, Job job)
    {
        var schema = new ParquetSchema(frame.Schema.Count > 0
            ? frame.Schema.Select(Describe)
            : throw new SchemaException("A frame without columns cannot be written as Parquet."));
        ParquetWriter writer = null!;
        Wait(async () =>
            writer = await ParquetWriter.CreateAsync(schema, stream, cancellationToken: job.Cancellation).ConfigureAwait(false));
        writer.CustomMetadata = new Dictionary<string, string> { [SparkSchemaJson.Key] = SparkSchemaJson.Of(frame.Schema) };

        (List<Partition> waiting, long width) = ([], frame.Schema.Sum(field => (long)field.Width));
        void Flush(long leastValues)
        {
            if (width * waiting.Sum(rows => (long)rows.RowCount) >= leastValues)
            {
                Wait(() => WriteGroup(writer, schema, Partition.Concat(frame.Schema, waiting)));
                waiting.Clear();
            }
        }

        frame.ForEachPartition(
            rows =>
            {
                waiting.Add(rows);
                Flush(ValuesPerGroup);
            },
            job);
        Flush(1);
        Wait(() => writer.DisposeAsync().AsTask());
    }

    // Off the caller's thread, whose context might otherwise wait for itself.
    private static void Wait(Func<Task> work) => Task.Run(work).GetAwaiter().GetResult();

    private static Parquet.Schema.Field Describe(Field field) => field.Kind switch
    {
        ColumnKind.Number => new DataField<double?>(field.Name),
        ColumnKind.Text => new DataField<string>(field.Name),
        _ => new StructField(
            field.Name,
            new DataField<sbyte>("type"),
            new DataField<int?>("size"),
            new ListField("indices", new DataField<int>(ListField.ElementName)),
            new ListField("values", new DataField<double>(ListField.ElementName))),
    };

    private static async Task WriteGroup(ParquetWriter writer, ParquetSchema schema, Partition rows)
    {
        using ParquetRowGroupWriter group = writer.CreateRowGroup();
        IEnumerable<ILeafValues> leaves = rows.Columns.SelectMany<Column, ILeafValues>((column, i) => rows.Schema[i].Kind switch
        {
            ColumnKind.Vector => Vectors((NumericColumn)column),
            ColumnKind.Number => [Optional(((NumericColumn)column).ToArray(), number => double.IsNaN(number) ? null : (double?)number)],
            _ => [Optional(((TextColumn)column).Values.ToArray(), text => text?.AsMemory())],
        });
        foreach ((DataField field, ILeafValues values) in schema.DataFields.Zip(leaves))
        {
            await values.Write(group, field).ConfigureAwait(false);
        }
    }

    private static LeafValues<T> Optional<TCell, T>(TCell[] cells, Func<TCell, T?> convert)
        where T : struct
    {
        var leaf = new LeafValues<T>();
        foreach (T? value in cells.Select(convert))
        {
            leaf.Add(value, value is null ? 0 : 1);
        }

        return leaf;
    }

    // The levels count how much is there: 1 the vector, 2 its size or a list, 3 an element of that list.
    private static ILeafValues[] Vectors(NumericColumn column)
    {
        (LeafValues<sbyte> types, LeafValues<int> sizes, LeafValues<int> indices, LeafValues<double> values) = (new(), new(), new(), new());
        var buffer = new double[column.Width];
        for (int row = 0; row < column.RowCount; row++)
        {
            ReadOnlySpan<double> vector = column.View<double>(row, 1, buffer);
            (bool isNull, int zeros) = (!vector.ContainsAnyExcept(double.NaN), MemoryMarshal.Cast<double, long>(vector).Count(0));
            (bool isSparse, int level) = (2 * zeros > vector.Length, isNull ? 0 : 1);
            types.Add(isNull ? null : (sbyte)(isSparse ? 0 : 1), level);
            sizes.Add(isSparse ? vector.Length : null, isSparse ? 2 : level);

            int written = 0;
            for (int i = 0; i < vector.Length && !isNull; i++)
            {
                if (!isSparse || BitConverter.DoubleToInt64Bits(vector[i]) != 0)
                {
                    (isSparse ? indices : null)?.Add(i, 3, continues: written > 0);
                    values.Add(vector[i], 3, continues: written++ > 0);
                }
            }

            (isSparse && written > 0 ? null : indices)?.Add(null, isSparse ? 2 : level);
            (written > 0 ? null : values)?.Add(null, 2 * level);
        }

        return [types, sizes, indices, values];
    }

    private interface ILeafValues
    {
        Task Write(ParquetRowGroupWriter group, DataField field);
    }

    private sealed class LeafValues<T> : ILeafValues
        where T : struct
    {
        private readonly List<T> _values = [];
        private readonly List<int> _definitions = [];
        private readonly List<int> _repetitions = [];

        public void Add(T? value, int level, bool continues = false)
        {
            if (value is { } present)
            {
                _values.Add(present);
            }

            _definitions.Add(level);
            _repetitions.Add(continues ? 1 : 0);
        }

        public Task Write(ParquetRowGroupWriter group, DataField field) => group.WriteAllPartsAsync<T>(
            field,
            _values.ToArray(),
            _definitions.ToArray(),
            field.MaxRepetitionLevel > 0 ? _repetitions.ToArray() : (ReadOnlyMemory<int>?)null,
            default);
    }
}
