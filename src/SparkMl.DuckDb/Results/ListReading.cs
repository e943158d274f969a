using System.Runtime.CompilerServices;

namespace SparkMl.DuckDb;

/// <summary>Copies DuckDB's vectors of lists into one column. A list of numbers that is null or empty is a missing vector.</summary>
internal static class ListReading
{
    /// <summary>The length of the first list that is neither null nor empty, or 0.</summary>
    public static int FirstLength(DuckVector vector)
    {
        ReadOnlySpan<DuckDBListEntry> lists = vector.Values<DuckDBListEntry>();
        Nulls nulls = vector.Nulls;
        for (int row = 0; row < lists.Length; row++)
        {
            if (!nulls[row] && lists[row].Length > 0)
            {
                return checked((int)lists[row].Length);
            }
        }

        return 0;
    }

    public static NumericColumn Missing(int rowCount, int width)
    {
        var values = new float[NumericColumn.CheckedSize(rowCount, width)];
        Array.Fill(values, float.NaN);
        return NumericColumn.Of(values, width);
    }

    /// <param name="vectors">Lists of doubles.</param>
    /// <param name="rowCount">How many they hold together.</param>
    /// <param name="width">The length that each must have.</param>
    /// <param name="wrongLength">Makes the error for a row and its length.</param>
    [MethodImpl(Simd.Hot)]
    public static NumericColumn Vectors(DuckVector[] vectors, int rowCount, int width, Func<int, int, Exception> wrongLength)
    {
        using var dense = new Rented<double>(NumericColumn.CheckedSize(rowCount, width));
        int start = 0;
        foreach (DuckVector vector in vectors)
        {
            ReadOnlySpan<DuckDBListEntry> lists = vector.Values<DuckDBListEntry>();
            Nulls nulls = vector.Nulls;
            for (int row = 0; row < lists.Length; row++)
            {
                Span<double> values = dense.Span.Slice((start + row) * width, width);
                if (nulls[row] || lists[row].Length == 0)
                {
                    values.Fill(double.NaN);
                    continue;
                }

                DuckVector items = vector.ItemsOf(lists[row]);
                if (items.Count != width)
                {
                    throw wrongLength(start + row, items.Count);
                }

                items.Values<double>().CopyTo(values);
                items.MarkNulls(values, double.NaN);
            }

            start += lists.Length;
        }

        return NumericColumn.Compact(dense.Span, width);
    }

    public static TokenColumn Tokens(DuckVector[] vectors, int rowCount)
    {
        List<DuckVector> items = [];
        var lengths = new int?[rowCount];
        int start = 0;
        foreach (DuckVector vector in vectors)
        {
            ReadOnlySpan<DuckDBListEntry> lists = vector.Values<DuckDBListEntry>();
            Nulls nulls = vector.Nulls;
            for (int row = 0; row < lists.Length; row++)
            {
                if (!nulls[row])
                {
                    items.Add(vector.ItemsOf(lists[row]));
                    lengths[start + row] = items[^1].Count;
                }
            }

            start += lists.Length;
        }

        return Cut(TextReading.Read([.. items], items.Sum(list => list.Count)).Values, lengths);
    }

    private static TokenColumn Cut(ReadOnlySpan<string?> tokens, int?[] lengths)
    {
        var lists = new IReadOnlyList<string?>?[lengths.Length];
        for (int row = 0; row < lists.Length; row++)
        {
            if (lengths[row] is { } length)
            {
                lists[row] = tokens[..length].ToArray();
                tokens = tokens[length..];
            }
        }

        return new TokenColumn(lists);
    }
}
