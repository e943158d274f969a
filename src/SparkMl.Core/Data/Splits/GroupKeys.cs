namespace SparkMl.Authoring;

/// <summary>Reads a column of any type as keys: random whole numbers that are equal where the values are, in every process.</summary>
public static class GroupKeys
{
    private const long OfMissing = long.MinValue;
    private const double LongLimit = 9223372036854775808.0;

    /// <summary>The key of each row's value. All missing values have one key, and so have the Unicode forms of a text.</summary>
    public static long[] Of(Partition rows, string column, long seed = 0)
    {
        // Numbers that a reader has kept as text are codes, which a double might not tell apart.
        bool areCodes = rows.Schema[column] is { Type: SparkMl.NumberType, Kind: ColumnKind.Text, Format: null };
        Column values = areCodes ? rows.Texts(column) : rows.Values(column);
        var keys = new long[rows.RowCount];
        for (int row = 0; row < keys.Length; row++)
        {
            keys[row] = (long)RowRandom.Bits(seed, Identify(values, row));
        }

        return keys;
    }

    // An id is a number in CSV and an integer in Parquet, and must get the same key from both.
    private static long Identify(Column values, int row) => values switch
    {
        WholeColumn wholes => wholes[row] ?? OfMissing,
        NumericColumn { Width: 1 } numbers => numbers[row] switch
        {
            double.NaN => OfMissing,
            > -LongLimit and < LongLimit and double number when double.IsInteger(number) => (long)number,
            _ => (long)numbers.Hash(row),
        },
        TextColumn texts when texts[row] is { } text && !UnicodeForm.IsPlain(text) => (long)TextColumn.HashOf(UnicodeForm.Decomposed(text)),
        _ => (long)values.Hash(row),
    };
}
