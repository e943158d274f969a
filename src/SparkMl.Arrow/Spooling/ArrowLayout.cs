using Apache.Arrow;

namespace SparkMl.Arrow;

/// <summary>The columns and the partitions of a table of Arrow's batches. Neither depends on where the batches end.</summary>
public sealed class ArrowLayout
{
    private readonly string _name;
    private readonly Dictionary<string, (ArrowColumn Column, ColumnSurvey Found)> _surveyed;

    internal ArrowLayout(
        string name, Schema schema, Dictionary<string, (ArrowColumn, ColumnSurvey)> surveyed, long rowCount, int columnsLeftOut)
    {
        _name = name;
        _surveyed = surveyed;
        Schema = schema;
        RowCount = rowCount;
        ValuesPerRow = schema.Sum(field => _surveyed[field.Name].Found.ValuesPerRow(field.Width, rowCount));
        PartitionSizes = FrameSource.StandardSizes(ValuesPerRow + columnsLeftOut, rowCount);
    }

    /// <summary>The columns.</summary>
    public Schema Schema { get; }

    /// <summary>The number of rows.</summary>
    public long RowCount { get; }

    /// <summary>The number of rows in each partition, which is the same as in any other format.</summary>
    public IReadOnlyList<int> PartitionSizes { get; }

    /// <summary>What a row counts for when partitions are cut.</summary>
    internal long ValuesPerRow { get; }

    /// <summary>Copies some columns out of one batch.</summary>
    internal Column[] Read(RecordBatch batch, Schema columns, long rowsBefore) =>
        [.. columns.Select(field => Read(batch, field, rowsBefore, _name))];

    /// <summary>All columns of a batch that has rows. They share its memory where the layouts agree.</summary>
    internal Column[] Share(RecordBatch batch, long rowsBefore) =>
        [.. Schema.Select(field => Share(batch, field) ?? Read(batch, field, rowsBefore, _name))];

    /// <summary>Copies one column. Errors count the rows of a place, such as a file.</summary>
    internal Column Read(RecordBatch batch, Field field, long rowsBefore, string place)
    {
        BadDataException Bad(int row, string problem) =>
            new($"{place}: row {Display.Count(rowsBefore + row + 1)}, column {Display.Quote(field.Name)}: {problem}");

        // Integers are held as numbers, which is compact, only where none is rounded.
        (ArrowColumn column, ColumnSurvey found) = _surveyed[field.Name];
        Field form = field.Type is IntegerType && found.Range != WholeRange.Doubles ? field.As(ColumnKind.Text) : field;
        return column.Read(batch, form, Bad, found.IsSparse(field.Width, RowCount));
    }

    private Column? Share(RecordBatch batch, Field field)
    {
        (ArrowColumn column, ColumnSurvey found) = _surveyed[field.Name];
        return field.Type is VectorType && found.IsSparse(field.Width, RowCount) ? null : SharedColumns.Of(column, batch, field);
    }
}
