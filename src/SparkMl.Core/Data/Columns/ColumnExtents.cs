using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SparkMl;

/// <summary>The range of some values, and how many are missing. It does not depend on their order or storage.</summary>
/// <param name="Low">Infinity if there are no values.</param>
/// <param name="High">Negative infinity if there are none.</param>
/// <param name="Missing">The count of NaN.</param>
/// <param name="NonZero">The count of values other than 0, up to <see cref="ColumnExtents.MostCounted" />.</param>
internal record struct ColumnExtent(double Low, double High, double Missing, double NonZero)
{
    public static ColumnExtent Empty => new(double.PositiveInfinity, double.NegativeInfinity, 0, 0);

    [MethodImpl(Simd.Inline)]
    public void Add(double low, double high, double missing, double nonZero)
    {
        // Adding zero turns -0 into 0.
        Low = low < Low ? low + 0.0 : Low;
        High = high > High ? high + 0.0 : High;
        Missing += missing;
        NonZero = Math.Min(NonZero + nonZero, ColumnExtents.MostCounted);
    }
}

/// <summary>Measures a column at the speed of memory, in the type that it is stored in.</summary>
internal static class ColumnExtents
{
    /// <summary>Counts of values other than 0 stop here, so that a byte holds them.</summary>
    public const int MostCounted = 30;

    private const int MostPositions = 4096;
    private const int LeastVectorsPerRun = 4;

    /// <summary>How many extents describe a column: one per position, but one for the whole of a very long vector.</summary>
    public static int CountFor(int width) => width <= MostPositions ? width : 1;

    /// <summary>Adds a column's values to its <see cref="CountFor" /> extents.</summary>
    public static void Add(Column column, Span<ColumnExtent> extents)
    {
        switch (column)
        {
            case TextColumn texts:
                extents[0].Missing += CountMissing(texts.Values);
                break;
            case DenseColumn<byte> bytes:
                Add(bytes.Values.Span, extents, byte.MaxValue, byte.MinValue);
                break;
            case DenseColumn<float> floats:
                Add(floats.Values.Span, extents, float.PositiveInfinity, float.NegativeInfinity);
                break;
            case DenseColumn<double> doubles:
                Add(doubles.Values.Span, extents, double.PositiveInfinity, double.NegativeInfinity);
                break;
            case SparseColumn sparse:
                AddSparse(sparse, extents);
                break;
            default:
                foreach (NumericColumn part in ((StackedColumn)column).Parts)
                {
                    Add(part, extents);
                }

                break;
        }
    }

    [MethodImpl(Simd.Hot)]
    private static int CountMissing(ReadOnlySpan<string?> texts)
    {
        int missing = 0;
        foreach (string? text in texts)
        {
            missing += text is null ? 1 : 0;
        }

        return missing;
    }

    // The values are folded onto a run that is whole rows and whole vectors, so that any width fills the lanes.
    [MethodImpl(Simd.Hot)]
    private static void Add<T>(ReadOnlySpan<T> values, Span<ColumnExtent> extents, T highest, T lowest)
        where T : unmanaged, INumberBase<T>
    {
        int lanes = Vector<T>.Count;
        int run = extents.Length;
        while (run % lanes != 0 || run < LeastVectorsPerRun * lanes)
        {
            run *= 2;
        }

        int folded = values.Length - (values.Length % run);
        bool hasMissing = false;
        if (folded > 0)
        {
            using var memory = new Rented<T>(3 * run);
            Span<T> lows = memory.Span[..run];
            Span<T> highs = memory.Span.Slice(run, run);
            Span<T> counts = memory.Span[(2 * run)..];
            lows.Fill(highest);
            highs.Fill(lowest);
            counts.Clear();
            hasMissing = Fold(values[..folded], lows, highs, counts);
            for (int i = 0, position = 0; i < run; i++)
            {
                extents[position].Add(
                    double.CreateTruncating(lows[i]), double.CreateTruncating(highs[i]), 0, double.CreateTruncating(counts[i]));
                position = position + 1 == extents.Length ? 0 : position + 1;
            }
        }

        for (int i = hasMissing ? 0 : folded, position = 0; i < values.Length; i++)
        {
            double value = double.CreateTruncating(values[i]);
            if (double.IsNaN(value))
            {
                extents[position].Missing++;
            }
            else if (i >= folded)
            {
                extents[position].Add(value, value, 0, value == 0 ? 0 : 1);
            }

            position = position + 1 == extents.Length ? 0 : position + 1;
        }
    }

    // Returns whether a value is NaN. Every comparison with one is false, so it changes nothing else.
    [MethodImpl(Simd.Inline)]
    private static bool Fold<T>(ReadOnlySpan<T> values, Span<T> lows, Span<T> highs, Span<T> counts)
        where T : unmanaged, INumberBase<T>
    {
        var mostCounted = new Vector<T>(T.CreateTruncating(MostCounted));
        Vector<T> allPresent = Vector<T>.AllBitsSet;
        Span<Vector<T>> low = MemoryMarshal.Cast<T, Vector<T>>(lows);
        Span<Vector<T>> high = MemoryMarshal.Cast<T, Vector<T>>(highs);
        Span<Vector<T>> count = MemoryMarshal.Cast<T, Vector<T>>(counts);
        for (; !values.IsEmpty; values = values[lows.Length..])
        {
            ReadOnlySpan<Vector<T>> run = MemoryMarshal.Cast<T, Vector<T>>(values[..lows.Length]);
            for (int i = 0; i < run.Length; i++)
            {
                Vector<T> value = run[i];
                Vector<T> isPresent = Vector.Equals(value, value);
                Vector<T> isCounted = Vector.AndNot(isPresent, Vector.Equals(value, Vector<T>.Zero));
                allPresent &= isPresent;
                low[i] = Vector.ConditionalSelect(Vector.LessThan(value, low[i]), value, low[i]);
                high[i] = Vector.ConditionalSelect(Vector.GreaterThan(value, high[i]), value, high[i]);
                count[i] = Vector.MinNative(count[i] + (isCounted & Vector<T>.One), mostCounted);
            }
        }

        return Vector.AsVectorByte(allPresent) != Vector<byte>.AllBitsSet;
    }

    [MethodImpl(Simd.Hot)]
    private static void AddSparse(SparseColumn column, Span<ColumnExtent> extents)
    {
        var stored = new long[extents.Length];
        for (int entry = column.RowStarts.Span[0], end = column.RowStarts.Span[^1]; entry < end; entry++)
        {
            int position = extents.Length == 1 ? 0 : column.Positions[entry];
            double value = column.Values[entry];
            extents[position].Add(value, value, double.IsNaN(value) ? 1 : 0, value is 0 or double.NaN ? 0 : 1);
            stored[position]++;
        }

        long valuesPerExtent = (long)column.RowCount * (column.Width / extents.Length);
        for (int position = 0; position < extents.Length; position++)
        {
            if (stored[position] < valuesPerExtent)
            {
                extents[position].Add(0, 0, 0, 0);
            }
        }
    }
}
