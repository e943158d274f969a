using System.Globalization;
using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace SparkMl.DuckDb;

/// <summary>Copies DuckDB's vectors of numbers, dates and times into one column.</summary>
internal static class NumberReading
{
    private const long LargestExact = NumberText.LargestExactWhole;

    [MethodImpl(Simd.Hot)]
    public static NumericColumn Doubles(DuckVector[] vectors, int rowCount)
    {
        var numbers = new CompactBuilder(rowCount);
        foreach (DuckVector vector in vectors)
        {
            Span<double> values = vector.Values<double>();
            vector.MarkNulls(values, double.NaN);
            numbers.Add(values);
        }

        return numbers.Build();
    }

    /// <summary>Numbers, or whole ones if a double would round any.</summary>
    [MethodImpl(Simd.Hot)]
    public static Column Integers(DuckVector[] vectors, int rowCount)
    {
        var numbers = new CompactBuilder(rowCount);
        foreach (DuckVector vector in vectors)
        {
            Span<long> values = vector.Values<long>();
            vector.MarkNulls(values, 0);
            if (values.ContainsAnyExceptInRange(-LargestExact, LargestExact))
            {
                return Wholes<long>(vectors, rowCount);
            }

            if (vector.Nulls.MayOccur)
            {
                AddWithNulls(numbers, vector, values);
            }
            else
            {
                numbers.Add(values);
            }
        }

        return numbers.Build();
    }

    /// <summary>Numbers, or whole ones if a double would round any, or text if any needs more than 64 bits.</summary>
    public static Column HugeIntegers(DuckVector[] vectors, int rowCount)
    {
        if (!Array.TrueForAll(vectors, FitLongs))
        {
            return new TextColumn(vectors.SelectMany(Spell).ToArray());
        }

        WholeColumn wholes = Wholes<Int128>(vectors, rowCount);
        return wholes.Values.ContainsAnyExceptInRange(-LargestExact, LargestExact) ? wholes : wholes.ToNumbers();
    }

    /// <summary>Counts of days or of time. DuckDB's infinite dates are missing.</summary>
    public static WholeColumn Times<T>(DuckVector[] vectors, int rowCount)
        where T : unmanaged, IBinaryInteger<T>, IMinMaxValue<T>
    {
        WholeColumn times = Wholes<T>(vectors, rowCount);
        long infinity = long.CreateTruncating(T.MaxValue);
        if (!times.Values.ContainsAny(infinity, -infinity))
        {
            return times;
        }

        bool[] missing = [.. Enumerable.Range(0, rowCount).Select(row => Math.Abs(times[row] ?? infinity) == infinity)];
        return new WholeColumn(times.Values.ToArray(), missing);
    }

    private static void AddWithNulls(CompactBuilder numbers, DuckVector vector, ReadOnlySpan<long> values)
    {
        using var doubles = new Rented<double>(values.Length);
        TensorPrimitives.ConvertTruncating(values, doubles.Span);
        vector.MarkNulls(doubles.Span, double.NaN);
        numbers.Add(doubles.Span);
    }

    [MethodImpl(Simd.Hot)]
    private static WholeColumn Wholes<T>(DuckVector[] vectors, int rowCount)
        where T : unmanaged, IBinaryInteger<T>
    {
        long[] values = GC.AllocateUninitializedArray<long>(rowCount);
        bool[]? missing = null;
        int start = 0;
        foreach (DuckVector vector in vectors)
        {
            Span<long> run = values.AsSpan(start, vector.Count);
            TensorPrimitives.ConvertTruncating<T, long>(vector.Values<T>(), run);
            if (vector.Nulls.MayOccur)
            {
                missing ??= new bool[rowCount];
                vector.MarkNulls(run, 0);
                vector.MarkNulls(missing.AsSpan(start, vector.Count), true);
            }

            start += vector.Count;
        }

        return new WholeColumn(values, missing);
    }

    private static bool FitLongs(DuckVector vector)
    {
        Span<Int128> values = vector.Values<Int128>();
        vector.MarkNulls(values, 0);
        return !values.ContainsAnyExceptInRange(long.MinValue, long.MaxValue);
    }

    private static IEnumerable<string?> Spell(DuckVector vector)
    {
        string?[] texts = Array.ConvertAll(vector.Values<Int128>().ToArray(), value => value.ToString(CultureInfo.InvariantCulture));
        vector.MarkNulls(texts.AsSpan(), null);
        return texts;
    }
}
