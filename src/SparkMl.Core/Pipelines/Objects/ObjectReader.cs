using System.Diagnostics.CodeAnalysis;

namespace SparkMl;

/// <summary>Makes objects of the rows of a frame's partitions, on one thread at a time.</summary>
internal sealed class ObjectReader<[DynamicallyAccessedMembers(ClrMember.ToMake)] T>
{
    private readonly RowLayout _layout = new();
    private readonly List<Cell> _cells = [];
    private readonly ObjectMaker<object?, T> _maker;
    private readonly RowValues _values;
    private readonly object?[] _arguments;

    /// <exception cref="SchemaException">A member has no column, or none of its type.</exception>
    public ObjectReader(Schema schema)
    {
        var problems = new MappingProblems();
        _maker = new ObjectMaker<object?, T>(new MemberSources(schema, AddCell, echoes: [], problems));
        problems.ThrowIfAny($"The rows cannot be made into {ClrColumns.NameOf(typeof(T))}:");
        _values = new RowValues(_layout);
        _arguments = _maker.CreateArguments();
    }

    /// <summary>The columns that it reads.</summary>
    public IEnumerable<string> Columns => _cells.Select(cell => cell.Field.Name).Distinct();

    public void Read(Partition rows, List<T> objects)
    {
        Column[] columns = [.. _cells.Select(cell => FormOf(cell, rows, rows.Schema.IndexOf(cell.Field.Name)))];
        object? nothing = null;
        for (int row = 0; row < rows.RowCount; row++)
        {
            for (int i = 0; i < columns.Length; i++)
            {
                _values.Show(_cells[i], columns[i], row);
            }

            try
            {
                objects.Add(_maker.Make(ref nothing, _values, _arguments));
            }
            catch (BadDataException error)
            {
                throw rows.BadRow(row, error.Message);
            }
        }
    }

    private static Column FormOf(Cell cell, Partition rows, int column)
    {
        if (!cell.IsText)
        {
            return rows.Numbers(column);
        }

        if (cell.Field.Type is not TextType)
        {
            // The text of a timestamp may have an offset.
            return rows.Stored[column] is TextColumn && cell.Field.Type is TimestampType ? rows.Stored[column] : rows.Values(column);
        }

        TextColumn written = rows.Stored[column] as TextColumn ?? rows.AsWritten(column);
        string?[] texts = [.. Enumerable.Range(0, rows.RowCount).Select(row => rows.IsMissing(column, row) ? null : written[row])];
        return new TextColumn(texts);
    }

    private Cell AddCell(Field column, Type member)
    {
        // A string gets a code such as 007 as it was written, and a cell of the kind text holds a long exactly.
        Field form = column switch
        {
            { Kind: not ColumnKind.Vector } when member == typeof(string) => Field.Text(column.Name),
            { Type: WholeType } => column.As(ColumnKind.Text),
            _ => column,
        };
        _cells.Add(_layout.Add(form));
        return _cells[^1];
    }
}
