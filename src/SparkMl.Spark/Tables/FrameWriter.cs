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
        if (frame.Schema.Count == 0)
        {
            throw new SchemaException("A frame without columns cannot be written as Parquet.");
        }

        var schema = new ParquetSchema(frame.Schema.Select(Describe));
        Task<ParquetWriter> opening = Task.Run(() => ParquetWriter.CreateAsync(schema, stream, cancellationToken: job.Cancellation));
        ParquetWriter writer = opening.GetAwaiter().GetResult();
        writer.CustomMetadata = new Dictionary<string, string> { [SparkSchemaJson.Key] = SparkSchemaJson.Of(frame.Schema) };

        List<Partition> waiting = [];
        long width = frame.Schema.Sum(field => (long)field.Width);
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

    private static ILeafValues[] Vectors(NumericColumn column)
    {
        var leaves = new VectorLeaves();
        var buffer = new double[column.Width];
        for (int row = 0; row < column.RowCount; row++)
        {
            leaves.Add(column.View<double>(row, 1, buffer));
        }

        return leaves.All;
    }

    private interface ILeafValues
    {
        Task Write(ParquetRowGroupWriter group, DataField field);
    }

    /// <summary>The four leaves of Spark's vectors.</summary>
    private sealed class VectorLeaves
    {
        // Parquet's definition levels, which count how much is there.
        private const int Nothing = 0;
        private const int Vector = 1;
        private const int SizeOrList = 2;
        private const int Element = 3;

        private const sbyte SparseType = 0;
        private const sbyte DenseType = 1;

        private readonly LeafValues<sbyte> _types = new();
        private readonly LeafValues<int> _sizes = new();
        private readonly LeafValues<int> _indices = new();
        private readonly LeafValues<double> _values = new();

        public ILeafValues[] All => [_types, _sizes, _indices, _values];

        public void Add(ReadOnlySpan<double> vector)
        {
            int zeros = MemoryMarshal.Cast<double, long>(vector).Count(0);
            if (!vector.ContainsAnyExcept(double.NaN))
            {
                AddNull();
            }
            else if (2 * zeros > vector.Length)
            {
                AddSparse(vector);
            }
            else
            {
                AddDense(vector);
            }
        }

        private void AddNull()
        {
            _types.Add(null, Nothing);
            _sizes.Add(null, Nothing);
            _indices.Add(null, Nothing);
            _values.Add(null, Nothing);
        }

        private void AddDense(ReadOnlySpan<double> vector)
        {
            _types.Add(DenseType, Vector);
            _sizes.Add(null, Vector);
            _indices.Add(null, Vector);
            for (int i = 0; i < vector.Length; i++)
            {
                _values.Add(vector[i], Element, continues: i > 0);
            }
        }

        private void AddSparse(ReadOnlySpan<double> vector)
        {
            _types.Add(SparseType, Vector);
            _sizes.Add(vector.Length, SizeOrList);
            bool hasElements = false;
            for (int i = 0; i < vector.Length; i++)
            {
                if (BitConverter.DoubleToInt64Bits(vector[i]) != 0)
                {
                    _indices.Add(i, Element, continues: hasElements);
                    _values.Add(vector[i], Element, continues: hasElements);
                    hasElements = true;
                }
            }

            if (!hasElements)
            {
                _indices.Add(null, SizeOrList);
                _values.Add(null, SizeOrList);
            }
        }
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
