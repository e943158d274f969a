using System.Globalization;

namespace SparkMl;

/// <summary>The user's id of each training row. It is shown as it was written, and compared by its value.</summary>
/// <remarks>A key is the usual spelling of a value, so <c>007</c> in a file of numbers and 7 in a database have the same one.</remarks>
internal sealed class RowIds
{
    private const string FieldKey = "id";
    private const string KeysKey = "ids";
    private const string WrittenKey = "writtenIds";

    // Integers if all keys are that, and otherwise text.
    private readonly Column _keys;
    private readonly TextColumn? _written;

    private RowIds(Field input, Column keys, TextColumn? written)
    {
        Input = input;
        _keys = keys;
        _written = written;
    }

    /// <summary>How a query's id is read. It is of the kind text, since a number could not hold every integer.</summary>
    public Field Input { get; }

    /// <summary>Gathers a frame's only column.</summary>
    /// <exception cref="BadDataException">An id is missing.</exception>
    public static RowIds Collect(Frame ids, Job job)
    {
        List<string?> keys = [];
        List<string?> written = [];
        void Add(Partition rows)
        {
            string?[] own = KeysIn(rows, 0);
            if (Array.IndexOf(own, null) is >= 0 and int row)
            {
                throw rows.BadRow(row, $"the id in column {Display.Quote(rows.Schema[0].Name)} is missing.");
            }

            keys.AddRange(own);
            written.AddRange(rows.AsWritten(0).Values);
        }

        ids.ForEachPartition(Add, job);
        Field input = ids.Schema[0].Bare().As(ColumnKind.Text);
        return new RowIds(input, Pack(keys), keys.SequenceEqual(written) ? null : new TextColumn(written.ToArray()));
    }

    public static RowIds Read(StateReader state, long rowCount)
    {
        Column keys = state.GetColumn(KeysKey);
        Column written = state.Has(WrittenKey) ? state.GetColumn(WrittenKey) : keys;
        return keys is WholeColumn or TextColumn && keys.RowCount == rowCount && written.RowCount == rowCount
            ? new RowIds(state.GetField(FieldKey), keys, written == keys ? null : written as TextColumn)
            : throw state.Error("the ids do not match the rows.");
    }

    /// <summary>The key of each id in a column, or null where it is missing.</summary>
    public static string?[] KeysIn(Partition rows, int column) => (rows.Schema[column].Type, rows.Values(column)) switch
    {
        (WholeType type, WholeColumn wholes) => [.. Enumerable.Range(0, rows.RowCount).Select(row => Spell(type, wholes[row]))],
        (_, NumericColumn numbers) => Array.ConvertAll(numbers.ToArray(), TextColumn.Spell),
        _ => rows.Texts(column).Values.ToArray(),
    };

    /// <summary>The same for a single row.</summary>
    public string? KeyIn(StageRow row, int input) => Input.Type switch
    {
        WholeType type => Spell(type, row.GetWhole(input)),
        NumberType => TextColumn.Spell(row.GetNumber(input)),
        _ => row.GetText(input),
    };

    public string TextOf(long row) => _written?[(int)row] ?? KeyOf(row);

    public string KeyOf(long row) =>
        _keys is WholeColumn integers ? ColumnType.Integer.Spell(integers.Values[(int)row]) : ((TextColumn)_keys)[(int)row]!;

    public void Save(StateWriter state)
    {
        state.Add(FieldKey, Input).Add(KeysKey, _keys);
        if (_written is not null)
        {
            state.Add(WrittenKey, _written);
        }
    }

    private static string? Spell(WholeType type, long? value) => value is { } whole ? type.Spell(whole) : null;

    private static Column Pack(List<string?> keys)
    {
        var integers = new long[keys.Count];
        for (int row = 0; row < integers.Length; row++)
        {
            bool isInteger = long.TryParse(keys[row], NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out integers[row]);
            if (!isInteger || ColumnType.Integer.Spell(integers[row]) != keys[row])
            {
                return new TextColumn(keys.ToArray());
            }
        }

        return new WholeColumn(integers);
    }
}
