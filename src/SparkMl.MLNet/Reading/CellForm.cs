namespace SparkMl.MLNet;

/// <summary>One of the few forms that all single values take on their way in.</summary>
/// <param name="Missing">What stands for no value.</param>
/// <param name="ToColumn">Makes a column, which may keep the array.</param>
/// <param name="Set">Sets a model's input.</param>
internal sealed record CellForm<T>(T Missing, Func<T[], Column> ToColumn, Action<RowBuffer, string, T> Set);

/// <summary>The forms of cells.</summary>
internal static class CellForms
{
    public static CellForm<double> Numbers { get; } =
        new(double.NaN, cells => NumericColumn.Compact(cells), (buffer, input, cell) => buffer.Set(input, cell));

    public static CellForm<long?> Integers { get; } = new(null, ToWholes, (buffer, input, cell) => buffer.SetInteger(input, cell));

    public static CellForm<string?> Texts { get; } =
        new(null, cells => new TextColumn(cells), (buffer, input, cell) => buffer.Set(input, cell));

    public static CellForm<IReadOnlyList<string?>?> Tokens { get; } =
        new(null, cells => new TokenColumn(cells), (buffer, input, cell) => buffer.SetTokens(input, cell));

    public static CellForm<DateTime?> Timestamps { get; } =
        new(null, cells => ToWholes(Array.ConvertAll(cells, ToMicroseconds)), SetTimestamp);

    private static WholeColumn ToWholes(long?[] cells)
    {
        bool[]? missing = Array.IndexOf(cells, null) >= 0 ? Array.ConvertAll(cells, cell => cell is null) : null;
        return new WholeColumn(Array.ConvertAll(cells, cell => cell ?? 0), missing);
    }

    private static long? ToMicroseconds(DateTime? cell) =>
        cell is { } clock && ColumnType.Timestamp.TryConvert(Moment.Of(clock), out long value) ? value : null;

    private static void SetTimestamp(RowBuffer buffer, string input, DateTime? cell)
    {
        if (cell is { } clock)
        {
            buffer.Set(input, clock);
        }
        else
        {
            buffer.Set(input, text: null);
        }
    }
}
