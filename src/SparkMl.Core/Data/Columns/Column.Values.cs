using SparkMl.Persistence;

namespace SparkMl;

public abstract partial class Column
{
    /// <summary>The hash of a missing value in any column.</summary>
    private protected const ulong MissingHash = 0x6A09E667F3BCC909;

    private const ulong Spreader = 0x9E3779B97F4A7C15;

    /// <summary>What one of its rows counts for when partitions are cut.</summary>
    internal virtual long ValuesPerRow => 1;

    /// <summary>How many values it holds in sparse form.</summary>
    internal virtual long SparseValues => 0;

    /// <summary>A column without rows, of a field's type and width.</summary>
    public static Column Empty(Field field) => field.Type.Empty(field.Width);

    /// <summary>The rows of one or more columns of one form and width, one after the other. Numbers are not copied.</summary>
    public static Column Concat(IReadOnlyList<Column> parts)
    {
        ArgumentOutOfRangeException.ThrowIfZero(parts.Count);
        return TryConcat(parts) ?? throw new ArgumentException("The columns differ in kind or width.", nameof(parts));
    }

    /// <summary>Orders a row's value against one of a column in the same form. A missing value comes first.</summary>
    public abstract int Compare(int row, Column other, int otherRow);

    /// <summary>A hash of a row's value, which is the same in every process and for values that compare as equal.</summary>
    public abstract ulong Hash(int row);

    /// <summary>Null if the columns differ in form or width.</summary>
    internal static Column? TryConcat(IReadOnlyList<Column> parts) => parts.Count == 1 ? parts[0] : parts[0].ConcatAll(parts);

    internal static Column Load(StateReader state)
    {
        if (state.Has(TextColumn.Key))
        {
            return TextColumn.Read(state);
        }

        if (state.Has(WholeColumn.Key))
        {
            return WholeColumn.Read(state);
        }

        if (state.Has(TokenColumn.Key))
        {
            return TokenColumn.Read(state);
        }

        return state.Has(SpelledColumn.Key) ? SpelledColumn.Read(state) : DataState.ReadNumbers(state);
    }

    internal abstract void Save(StateWriter state);

    /// <summary>Puts one row's value into a cell, in the form that it has here.</summary>
    internal abstract void CopyTo(int row, Scalar cell);

    /// <summary>The cells as they were written, or null if it holds only values.</summary>
    internal virtual TextColumn? AsWritten() => null;

    /// <summary>Whether a cell is missing in a column of a type, which may take a marker for that.</summary>
    internal virtual bool IsMissingAs(ColumnType type, int row) => IsMissing(row);

    internal virtual int CountMissingAs(ColumnType type) => Enumerable.Range(0, RowCount).Count(row => IsMissingAs(type, row));

    /// <summary>Adds it to its <see cref="ColumnExtents.CountFor" /> extents. Unless it holds plain numbers, only the gaps count.</summary>
    internal virtual void Measure(Span<ColumnExtent> extents)
    {
        for (int row = 0; row < RowCount; row++)
        {
            extents[0].Missing += IsMissing(row) ? 1 : 0;
        }
    }

    private protected static ulong Mix(ulong hash, ulong value)
    {
        ulong high = Math.BigMul((hash + Spreader) ^ value, Spreader, out ulong low);
        return high ^ low;
    }

    /// <summary>Joins columns of which this is the first, or gives null if another does not suit it.</summary>
    private protected abstract Column? ConcatAll(IReadOnlyList<Column> parts);
}
