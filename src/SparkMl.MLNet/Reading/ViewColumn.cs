namespace SparkMl.MLNet;

/// <summary>A column of a data view, and how its values reach a partition or a single row's buffer.</summary>
internal abstract class ViewColumn(DataViewSchema.Column source, Field described)
{
    public DataViewSchema.Column Source => source;

    public Field Field => described;

    /// <summary>Whether its vectors are so long that their zeros may not be stored.</summary>
    public bool IsWide => IsWideVector(described.Width);

    public static bool IsWideVector(int width) => FrameSource.ValuesPerRow(width, storedValues: 0, rowCount: 1) < width;

    /// <summary>Starts a column that takes its values from a cursor.</summary>
    public abstract IColumnCollector Collect(DataViewRow row, int expectedRows);

    /// <summary>Makes what copies the row's current value to a model's input.</summary>
    public abstract Action Feed(DataViewRow row, RowBuffer buffer, string input);

    /// <summary>Makes what tells how many values the row's current one stores.</summary>
    public virtual Func<int> CountValues(DataViewRow row) => () => 1;

    /// <summary>What each key stands for, in their order. Null if the column holds no keys.</summary>
    public virtual Column? ListKeyValues() => null;
}

/// <summary>Makes one column of the rows that a cursor passes.</summary>
internal interface IColumnCollector
{
    /// <summary>Adds the cursor's current value, and tells how many numbers that took.</summary>
    int Add();

    Column Build();
}
