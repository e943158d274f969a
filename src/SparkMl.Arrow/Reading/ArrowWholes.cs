using System.Runtime.CompilerServices;
using Apache.Arrow;
using Apache.Arrow.Types;

namespace SparkMl.Arrow;

/// <summary>Reads Arrow's arrays of integers, booleans, dates and times as 64-bit integers, without rounding any.</summary>
internal static class ArrowWholes
{
    private const long MillisecondsPerDay = 86_400_000;

    /// <summary>The values in the array's own unit. A date counts days, and an unsigned integer keeps its bits.</summary>
    public static WholeColumn ToColumn(IArrowArray array) => new(Read(array), Nulls(array));

    /// <summary>Whether each row is null, or nothing if none is.</summary>
    public static bool[] Nulls(IArrowArray array)
    {
        bool[] missing = new bool[array.NullCount > 0 ? array.Length : 0];
        for (int row = 0; row < missing.Length; row++)
        {
            missing[row] = array.IsNull(row);
        }

        return missing;
    }

    /// <summary>Counts the values in the unit of another type.</summary>
    public static WholeColumn Convert(WholeColumn values, WholeType from, WholeType to, BadRow bad)
    {
        var converted = new long[values.RowCount];
        for (int row = 0; row < converted.Length; row++)
        {
            if (values[row] is { } value && !to.TryConvert(from, value, out converted[row]))
            {
                throw bad(row, $"{from.Spell(value)} lies beyond what the finer unit of the column's other values can reach.");
            }
        }

        return new WholeColumn(converted, values.Missing.ToArray());
    }

    private static long[] Read(IArrowArray array)
    {
        array = ArrowArrays.Unwrap(array);
        switch (array.Data.DataType.TypeId)
        {
            case ArrowTypeId.Int64 or ArrowTypeId.UInt64 or ArrowTypeId.Time64 or ArrowTypeId.Timestamp or ArrowTypeId.Duration:
                return ArrowArrays.Values<long>(array).ToArray();
            case ArrowTypeId.Date64:
                return System.Array.ConvertAll(ArrowArrays.Values<long>(array).ToArray(), value => value / MillisecondsPerDay);
            case ArrowTypeId.Dictionary:
                var values = new long[array.Length];
                ArrowArrays.LookUp((DictionaryArray)array, Read(((DictionaryArray)array).Dictionary), values, 0);
                return values;
            default:
                return FromNumbers(ArrowNumbers.ToArray(array));
        }
    }

    [MethodImpl(Simd.Hot)]
    private static long[] FromNumbers(double[] numbers)
    {
        var values = new long[numbers.Length];
        for (int row = 0; row < values.Length; row++)
        {
            values[row] = (long)numbers[row];
        }

        return values;
    }
}
