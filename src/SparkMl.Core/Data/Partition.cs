using System.Runtime.CompilerServices;
using SparkMl.Persistence;

namespace SparkMl;

/// <summary>A run of a frame's rows, held in memory column by column. Immutable.</summary>
public sealed partial class Partition : ISaveable
{
    private readonly Column[] _columns;
    private readonly bool _isStoredByKind = true;
    private readonly long _firstRow;
    private readonly long[]? _sourceRows;

    /// <summary>Makes a partition of equally long columns.</summary>
    /// <param name="schema">One field per column.</param>
    /// <param name="columns">The values: in the storage of each field's type, or in the form of its kind.</param>
    /// <param name="firstRow">How many rows of the source come before these.</param>
    public Partition(Schema schema, IEnumerable<Column> columns, long firstRow = 0)
        : this(schema, [.. columns], null, firstRow, null)
    {
    }

    private Partition(Schema schema, Column[] columns, int? rowCount, long firstRow, long[]? sourceRows)
    {
        Schema = schema;
        _columns = columns;
        _firstRow = firstRow;
        _sourceRows = sourceRows;
        RowCount = rowCount ?? (columns.Length > 0 ? columns[0].RowCount : 0);
        if (columns.Length != schema.Count)
        {
            throw new ArgumentException($"{columns.Length} columns do not fit {schema.Count} fields.", nameof(columns));
        }

        for (int i = 0; i < columns.Length; i++)
        {
            if (!schema[i].Type.Holds(columns[i], schema[i]) || columns[i].RowCount != RowCount)
            {
                throw new ArgumentException(
                    $"Column {Display.Quote(schema[i].Name)} must hold {Display.Count(RowCount, "row")} of {schema[i].Contents}.",
                    nameof(columns));
            }

            _isStoredByKind &= IsOfKind(columns[i], schema[i].Kind);
        }
    }

    /// <summary>The columns' names and types.</summary>
    public Schema Schema { get; }

    /// <summary>The number of rows.</summary>
    public int RowCount { get; }

    /// <summary>The rows, in order.</summary>
    public IEnumerable<Row> Rows => Enumerable.Range(0, RowCount).Select(row => new Row(this, row));

    /// <summary>Where a row stood in its source, counted from 0, whatever was filtered out since.</summary>
    public long SourceRow(int row) => _sourceRows?[row] ?? (_firstRow + row);

    /// <summary>An error about one row, which names its place in the source, counted from 1.</summary>
    public BadDataException BadRow(int row, string problem) => new($"Row {Display.Count(SourceRow(row) + 1)}: {problem}");

    /// <summary>Copies the given rows, in the given order.</summary>
    public Partition Take(int[] rows) => TakeRows(rows);

    /// <summary>A run of rows, sharing this partition's memory.</summary>
    public Partition Slice(int firstRow, int rowCount) => new(
        Schema,
        Array.ConvertAll(_columns, column => column.Slice(firstRow, rowCount)),
        rowCount,
        _firstRow + firstRow,
        _sourceRows?[firstRow..(firstRow + rowCount)]);

    /// <summary>The rows as an aligned table.</summary>
    public override string ToString() => PreviewTable.Format(this);

    void ISaveable.Save(StateWriter state)
    {
        state.Add("schema", Schema).Add("rows", RowCount).Add("firstRow", _firstRow);
        state.AddList("columns", _columns, (item, column) => item.Add("values", column));
        if (_sourceRows is not null)
        {
            state.AddArray<long>("sourceRows", _sourceRows);
        }
    }

    [MethodImpl(Simd.Hot)]
    internal Partition TakeRows(ReadOnlySpan<int> rows)
    {
        var columns = new Column[_columns.Length];
        for (int i = 0; i < columns.Length; i++)
        {
            columns[i] = _columns[i].Take(rows);
        }

        long[] sourceRows = GC.AllocateUninitializedArray<long>(rows.Length);
        for (int i = 0; i < sourceRows.Length; i++)
        {
            sourceRows[i] = SourceRow(rows[i]);
        }

        return new Partition(Schema, columns, rows.Length, 0, sourceRows);
    }

    internal static Partition Load(StateReader state) => new(
        state.GetSchema("schema"),
        state.GetList("columns", item => item.GetColumn("values")),
        state.GetInt32("rows"),
        state.GetInt64("firstRow"),
        state.Has("sourceRows") ? state.GetArray<long>("sourceRows") : null);

    /// <summary>The rows of partitions with one schema, one after the other. They keep their places in the source.</summary>
    public static Partition Concat(Schema schema, IReadOnlyList<Partition> parts)
    {
        if (parts.Count <= 1)
        {
            return parts.Count == 1 ? parts[0] : new Partition(schema, schema.Select(Column.Empty));
        }

        int rowCount = NumericColumn.CheckedSize(parts.Sum(part => (long)part.RowCount), 1);
        Column[] columns = [.. Enumerable.Range(0, schema.Count).Select(i => ConcatColumn(parts, i))];
        bool contiguous = parts.All(part => part._sourceRows is null)
            && parts.Zip(parts.Skip(1)).All(pair => pair.First._firstRow + pair.First.RowCount == pair.Second._firstRow);
        long[]? sourceRows = contiguous ? null : SourceRowsOf(parts, rowCount);
        return new Partition(schema, columns, rowCount, parts[0]._firstRow, sourceRows);
    }

    /// <summary>The same rows with other columns.</summary>
    public Partition WithColumns(Schema schema, Column[] columns) => new(schema, columns, RowCount, _firstRow, _sourceRows);

    /// <summary>The rows whose numbers pass a test, which is asked about each in order.</summary>
    public Partition Where(Func<int, bool> keep)
    {
        int[] rows = [.. Enumerable.Range(0, RowCount).Where(keep)];
        return rows.Length == RowCount ? this : Take(rows);
    }

    // Sources that were united may hold one column in different forms.
    private static Column ConcatColumn(IReadOnlyList<Partition> parts, int column) =>
        Column.TryConcat([.. parts.Select(part => part._columns[column])])
            ?? Column.Concat([.. parts.Select(part => part.Columns[column])]);

    private static long[] SourceRowsOf(IEnumerable<Partition> parts, int rowCount)
    {
        var sourceRows = new long[rowCount];
        int start = 0;
        foreach (Partition part in parts)
        {
            for (int row = 0; row < part.RowCount; row++)
            {
                sourceRows[start + row] = part.SourceRow(row);
            }

            start += part.RowCount;
        }

        return sourceRows;
    }
}
