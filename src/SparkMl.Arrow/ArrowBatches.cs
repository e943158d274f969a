using Apache.Arrow;
using Apache.Arrow.Types;
using ArrowField = Apache.Arrow.Field;
using ArrowSchema = Apache.Arrow.Schema;
using ArrowTimestamp = Apache.Arrow.Types.TimestampType;

namespace SparkMl.Arrow;

/// <summary>Turns partitions into Arrow's record batches, and back. A missing value is null, and vectors have Spark's layout.</summary>
public sealed class ArrowBatches
{
    /// <summary>The key under which Spark keeps its own schema in the metadata of a file.</summary>
    public const string SparkSchemaKey = SparkSchemaJson.Key;

    // Sparse vectors of this length would be too large with their zeros filled in.
    private const int LeastSparseWidth = 1024;

    private readonly HashSet<int> _codes;
    private readonly NumberCodes _spellings;
    private readonly HashSet<string> _cutShort = [];
    private readonly Action<string>? _warn;

    /// <summary>Writes each of our types as Arrow's own.</summary>
    /// <param name="schema">The partitions' columns.</param>
    /// <param name="sample">The first rows. Numbers that they show to be codes, such as <c>00501</c>, are written as text.</param>
    /// <param name="warn">Is told, once for each column, of what writing loses.</param>
    public ArrowBatches(Schema schema, Partition? sample = null, Action<string>? warn = null)
        : this(schema, sample, warn, field => ArrowTypes.ToArrow(field.Type))
    {
    }

    private ArrowBatches(Schema schema, Partition? sample, Action<string>? warn, Func<Field, IArrowType> typeOf)
    {
        _codes = sample is null ? [] : NumberCodes.Find(sample);
        _spellings = new NumberCodes(warn);
        _warn = warn;
        ArrowField[] fields =
        [
            .. schema.Select((field, i) =>
                new ArrowField(field.Name, _codes.Contains(i) ? StringType.Default : typeOf(field), nullable: true)),
        ];
        SparkSchema = SparkSchemaJson.Of(schema, fields);
        Schema = new ArrowSchema(fields, [new(SparkSchemaKey, SparkSchema)]);
    }

    /// <summary>The batches' schema, with Spark's own in its metadata.</summary>
    public ArrowSchema Schema { get; }

    /// <summary>Spark's schema as JSON, which tells it the vectors and what their positions mean.</summary>
    public string SparkSchema { get; }

    /// <summary>Writes only what a live Spark takes: timestamps in microseconds, and times of day as counts of their unit.</summary>
    /// <inheritdoc cref="ArrowBatches(SparkMl.Schema, Partition?, Action{string}?)" path="/param" />
    public static ArrowBatches ForSpark(Schema schema, Partition? sample = null, Action<string>? warn = null) =>
        new(schema, sample, warn, field => ArrowTypes.ToSpark(field.Type));

    /// <summary>Copies one batch, typed as a table of these rows alone would be. Columns that no frame can hold are left out.</summary>
    /// <param name="batch">The rows.</param>
    /// <param name="options">Only its expected columns and its format of dates apply.</param>
    /// <param name="sparkSchema">Spark's schema as JSON, for the metadata of its columns.</param>
    /// <param name="firstRow">How many rows came before, for errors to count from.</param>
    /// <exception cref="BadDataException">A row cannot be read, such as a vector of another length.</exception>
    public static Partition ToPartition(RecordBatch batch, ReadOptions? options = null, string? sparkSchema = null, long firstRow = 0)
    {
        ArrowSurvey survey = ArrowSurvey.Start(batch.Schema, sparkSchema).Add(batch);
        ArrowLayout layout = survey.Describe("The data", options ?? new(), new Job { Warn = null }, test => test(batch));
        return new Partition(layout.Schema, layout.Read(batch, layout.Schema, firstRow), firstRow);
    }

    /// <summary>Hands over a frame's rows in groups of about two million values. A frame without rows gives one empty group.</summary>
    /// <param name="frame">The rows.</param>
    /// <param name="take">Gets the groups, in order.</param>
    /// <param name="job">What computes the frame.</param>
    /// <param name="mostBytes">About how much memory a group may take, which matters for long text.</param>
    public static void ForEachGroup(Frame frame, Action<Partition> take, Job job, long mostBytes = long.MaxValue)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(mostBytes);
        var groups = new RowGroups(frame.Schema, take, mostBytes);
        frame.ForEachPartition(rows => groups.Add(rows, job.Cancellation), job);
        groups.Finish();
    }

    /// <summary>A batch of a partition, with which it shares memory where the layouts agree. It is for one thread at a time.</summary>
    public RecordBatch ToBatch(Partition rows)
    {
        _spellings.WarnOfLosses(rows, _codes);
        var arrays = new IArrowArray[rows.Schema.Count];
        for (int i = 0; i < arrays.Length; i++)
        {
            arrays[i] = ArrowArrayFactory.BuildArray(ToData(ValuesOf(rows, i), Schema[i].DataType));
        }

        return new RecordBatch(Schema, arrays, rows.RowCount);
    }

    /// <summary>Writes vectors as lists of a fixed size, which other libraries know, unless they are wide and sparse.</summary>
    internal static ArrowBatches WithPlainVectors(Partition sample, Action<string>? warn)
    {
        IArrowType TypeOf(Field field) =>
            field.Type is VectorType vectors && !(field.Width >= LeastSparseWidth && sample.Numbers(field.Name).IsSparse)
                ? new FixedSizeListType(ArrowTypes.ToArrow(vectors.Element), field.Width)
                : ArrowTypes.ToArrow(field.Type);
        return new ArrowBatches(sample.Schema, sample, warn, TypeOf);
    }

    private static ArrayData ToData(Column values, IArrowType type) => type.TypeId switch
    {
        ArrowTypeId.Double or ArrowTypeId.Float => ArrowData.Numbers((NumericColumn)values, type),
        ArrowTypeId.String => ArrowData.Strings(((TextColumn)values).Values),
        ArrowTypeId.List => ArrowData.Tokens((TokenColumn)values, type),
        ArrowTypeId.FixedSizeList => ArrowData.Vectors((NumericColumn)values, (FixedSizeListType)type),
        ArrowTypeId.Struct => SparkVectorBuilder.Build((NumericColumn)values),
        _ => ArrowData.Wholes((WholeColumn)values, type),
    };

    private Column ValuesOf(Partition rows, int column)
    {
        if (_codes.Contains(column))
        {
            return NumberCodes.AsWritten(rows, column);
        }

        Field field = rows.Schema[column];
        if (Schema[column].DataType is not ArrowTimestamp stored || ArrowTypes.ToField(field.Name, stored)!.Type == field.Type)
        {
            return rows.Values(column);
        }

        return InMicroseconds(rows, field, (TimestampType)field.Type);
    }

    private WholeColumn InMicroseconds(Partition rows, Field field, TimestampType own)
    {
        var values = (WholeColumn)rows.Values(field.Name);
        bool isFiner = own.Unit == TimeUnit.Nanoseconds
            && Enumerable.Range(0, values.RowCount).Any(row => values[row] % 1000 is not (0 or null));
        if (isFiner && _cutShort.Add(field.Name))
        {
            _warn?.Invoke($"Column {Display.Quote(field.Name)} loses its nanoseconds, since Spark counts microseconds.");
        }

        return ArrowWholes.Convert(values, own, new TimestampType(TimeUnit.Microseconds, own.IsUtc), rows.BadRow);
    }
}
