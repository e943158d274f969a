namespace SparkMl.Arrow;

/// <summary>Joins and cuts the columns of a table that is held in pieces.</summary>
internal static class RowRuns
{
    /// <summary>A run of at least one row.</summary>
    /// <param name="starts">The first row of each piece, none of which is empty, and at last the number of rows.</param>
    /// <param name="firstRow">The run's first row.</param>
    /// <param name="count">Its rows.</param>
    /// <param name="read">Gives a piece's columns.</param>
    public static Column[] Cut(List<long> starts, long firstRow, int count, Func<int, Column[]> read)
    {
        List<Column[]> parts = [];
        long end = firstRow + count;
        int found = starts.BinarySearch(firstRow);
        for (int piece = found >= 0 ? found : ~found - 1; starts[piece] < end; piece++)
        {
            int skipped = (int)Math.Max(0, firstRow - starts[piece]);
            int taken = (int)(Math.Min(end, starts[piece + 1]) - starts[piece]) - skipped;
            parts.Add(Array.ConvertAll(read(piece), column => taken == column.RowCount ? column : column.Slice(skipped, taken)));
        }

        return Join(parts);
    }

    public static Column[] Join(List<Column[]> parts) => [.. parts[0].Select((_, i) => Column.Concat(parts.ConvertAll(part => part[i])))];
}
