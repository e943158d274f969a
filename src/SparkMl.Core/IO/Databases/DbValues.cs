namespace SparkMl.IO;

/// <summary>The cells of a reader's column that wait to be stored, and what all cells so far tell about its field.</summary>
internal abstract class DbValues
{
    /// <summary>How many values a row holds, as far as is known.</summary>
    public virtual int Width => 1;

    public abstract void AddNull();

    /// <summary>Some of the waiting cells, in the narrowest form that they alone allow.</summary>
    public abstract Column Build(int first, int count);

    /// <summary>Forgets the waiting cells.</summary>
    public abstract void Clear();

    /// <summary>Decides the field after the last row, or gives null if no cell told it.</summary>
    public abstract DbOutcome? Finish(string name, Action<string> warn);
}

/// <summary>What became of a reader's column.</summary>
/// <param name="Field">Its field.</param>
/// <param name="Convert">Gives built rows the form that suits the field, or null for those that came before the first value.</param>
internal sealed record DbOutcome(Field Field, Func<Column, Column?> Convert)
{
    /// <summary>Rows that are all missing.</summary>
    public static Column Blank(Field field, int rowCount) => field.Type switch
    {
        TextType => new TextColumn(new string?[rowCount]),
        TokensType => new TokenColumn(new IReadOnlyList<string?>?[rowCount]),
        TemporalType => new WholeColumn(new long[rowCount], Enumerable.Repeat(true, rowCount).ToArray()),
        _ => NumericColumn.Of(Enumerable.Repeat(float.NaN, NumericColumn.CheckedSize(rowCount, field.Width)).ToArray(), field.Width),
    };

    public Column Unify(Column rows) => Convert(rows) ?? Blank(Field, rows.RowCount);
}
