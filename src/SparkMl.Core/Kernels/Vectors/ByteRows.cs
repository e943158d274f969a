namespace SparkMl.Kernels;

/// <summary>Rows of whole numbers from 0 to 255, such as images.</summary>
internal static class ByteRows
{
    // 255 squared, this many times, still fits an int.
    private const int MaxRowsInInts = 1 << 15;

    /// <summary>Whether all values are such numbers, in so few rows that ints can sum their products.</summary>
    public static bool SquaresFitInts(NumericColumn vectors) =>
        vectors.RowCount <= MaxRowsInInts && vectors.NarrowestStorage() == Storage.Bytes;
}
