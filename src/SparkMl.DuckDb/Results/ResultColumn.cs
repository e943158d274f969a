using Apache.Arrow;
using SparkMl.Arrow;

namespace SparkMl.DuckDb;

/// <summary>How the values of a result's column lie in DuckDB's vectors.</summary>
internal enum Layout
{
    Integers,
    HugeIntegers,
    Doubles,
    Days,
    Times,
    Texts,
    Vectors,
    Tokens,
}

/// <summary>One column of a result, and what its rows so far tell about its field. Several threads may read blocks at once.</summary>
/// <param name="stored">What its type alone makes of it.</param>
/// <param name="expression">The SQL that gives it in its layout.</param>
/// <param name="layout">How it arrives.</param>
internal sealed class ResultColumn(Field stored, string expression, Layout layout) : IColumnEvidence
{
    private volatile int _length;
    private volatile bool _hasLongs;
    private volatile bool _hasTexts;

    public string Expression => expression;

    public bool IsRowName { get; init; }

    /// <summary>How many values a row holds, as far as is known.</summary>
    public int Width => Math.Max(1, _length);

    public string Name => stored.Name;

    public Field Stored => stored;

    // A query casts text to dates itself, so nobody need look for them.
    public bool HoldsStrings => false;

    public bool Any(Func<IArrowArray, bool> test) => false;

    public WholeRange FindRange() => _hasTexts ? WholeRange.Text : _hasLongs ? WholeRange.Longs : WholeRange.Doubles;

    public int FindLength() => _length;

    /// <summary>Learns the length of its vectors from the first. It must be shown the chunks in order.</summary>
    public void Measure(Chunk chunk, int position)
    {
        if (layout == Layout.Vectors && _length == 0)
        {
            _length = ListReading.FirstLength(chunk.VectorAt(position, 0, chunk.RowCount));
        }
    }

    /// <summary>Copies a block's rows, in the narrowest form that these alone allow.</summary>
    /// <remarks>A block without any vector may have been cut before their length was known, and be too long to hold at that.</remarks>
    public Column Read(DuckVector[] vectors, int rowCount, long firstRow) => layout switch
    {
        Layout.Integers => Noted(NumberReading.Integers(vectors, rowCount)),
        Layout.HugeIntegers => Noted(NumberReading.HugeIntegers(vectors, rowCount)),
        Layout.Doubles => NumberReading.Doubles(vectors, rowCount),
        Layout.Days => NumberReading.Times<int>(vectors, rowCount),
        Layout.Times => NumberReading.Times<long>(vectors, rowCount),
        Layout.Texts => TextReading.Read(vectors, rowCount),
        Layout.Vectors when vectors.All(lists => ListReading.FirstLength(lists) == 0) => ListReading.Missing(rowCount, 1),
        Layout.Vectors => ListReading.Vectors(vectors, rowCount, Width, (row, length) => WrongLength(firstRow + row, length)),
        _ => ListReading.Tokens(vectors, rowCount),
    };

    /// <summary>Gives some of a block's rows the form that suits all blocks, once those have been read.</summary>
    public Column Widen(Column rows)
    {
        if (rows is NumericColumn blanks && blanks.Width != Width)
        {
            return ListReading.Missing(rows.RowCount, Width);
        }

        if (FindRange() == WholeRange.Doubles)
        {
            return rows;
        }

        var integers = new Partition(new Schema(Field.Of(Name, ColumnType.Integer)), [rows]);
        return _hasTexts ? integers.Texts(0) : integers.Values(0);
    }

    private Column Noted(Column integers)
    {
        if (integers is WholeColumn)
        {
            _hasLongs = true;
        }
        else if (integers is TextColumn)
        {
            _hasTexts = true;
        }

        return integers;
    }

    private BadDataException WrongLength(long row, long length) => new(
        $"{ResultReader.Name}: row {Display.Count(row + 1)}, column {Display.Quote(Name)}: it holds {Display.Count(length, "value")} " +
        $"instead of {Display.Count(Width)}. Lists of numbers become vectors, so use list_resize or unnest, or cast them to VARCHAR[].");
}
