using System.Numerics;
using System.Runtime.CompilerServices;

namespace SparkMl.Expressions;

/// <summary>Loads blocks of a partition's column into a register.</summary>
internal sealed class InputColumn
{
    private readonly Partition _partition;
    private readonly int _index;
    private readonly SqlType _type;
    private Column _values;

    public InputColumn(Partition partition, string name, SqlType type)
    {
        _partition = partition;
        _index = partition.Schema.IndexOf(name);
        _type = type;
        bool isHeldAsNumbers = type == SqlType.Integer && partition.Stored[_index] is NumericColumn or SpelledColumn;
        _values = isHeldAsNumbers || type is SqlType.Number or SqlType.Boolean ? partition.Numbers(_index) : partition.Values(_index);
    }

    /// <summary>A value of a column's type as expressions count it, which for times is in microseconds.</summary>
    public static long? ToUsualUnit(long? value, ColumnType type) => type is TemporalType { HasTime: true } time && value is { } count
        ? time.UnitsPerDay == Days.Microseconds ? count : Days.ToMicroseconds(time.ToMoment(count))
        : value;

    public void Load(Register register, int first, int rows)
    {
        if (_values is NumericColumn numbers)
        {
            numbers.Read(first, register.Numbers.AsSpan(0, rows));
            if (_type != SqlType.Integer || TryMakeWhole(register, rows))
            {
                return;
            }

            // The type says which cell is no integer, and recovers one that a double has rounded.
            _values = _partition.Values(_index);
        }

        if (_values is WholeColumn wholes)
        {
            Load(wholes, register, first, rows);
        }
        else
        {
            Load((TextColumn)_values, register, first, rows);
        }
    }

    [MethodImpl(Simd.Hot)]
    private static bool TryMakeWhole(Register register, int rows)
    {
        register.Numbers.AsSpan(rows).Clear();
        Span<Vector<double>> numbers = register.NumberLanes(rows);
        Span<Vector<long>> wholes = register.WholeLanes(rows);
        Vector<double> areWhole = Vector<double>.AllBitsSet;
        for (int i = 0; i < numbers.Length; i++)
        {
            Vector<double> isMissing = Vector.IsNaN(numbers[i]);
            wholes[i] = Vector.ConvertToInt64(numbers[i]);
            Vector<double> isExact = Vector.LessThan<double>(Vector.Abs(numbers[i]), new Vector<double>(WholeType.LargestExact));
            areWhole &= isMissing | (isExact & Vector.Equals<double>(Vector.ConvertToDouble(wholes[i]), numbers[i]));
            numbers[i] &= isMissing;
        }

        return Vector.AllWhereAllBitsSet(areWhole);
    }

    [MethodImpl(Simd.Hot)]
    private static void Load(TextColumn texts, Register register, int first, int rows)
    {
        if (first == 0 && texts.Words is { } words)
        {
            register.Coding = Coding.For(words.Length, register.Texts.Length);
            Array.ForEach(words, word => register.Coding?.Add(word));
        }

        if (register.Coding is { } coding)
        {
            texts.Codes.Slice(first, rows).CopyTo(coding.Codes);
            coding.Spread(register, rows);
            return;
        }

        Span<string?> values = register.Texts.AsSpan(0, rows);
        texts.Slice(first, rows).CopyTo(values);
        for (int row = 0; row < values.Length; row++)
        {
            register.Numbers[row] = values[row] is null ? double.NaN : 0;
        }
    }

    [MethodImpl(Simd.Hot)]
    private void Load(WholeColumn wholes, Register register, int first, int rows)
    {
        wholes.Values.Slice(first, rows).CopyTo(register.Wholes);
        register.Numbers.AsSpan(0, rows).Clear();
        ReadOnlySpan<bool> missing = wholes.Missing.IsEmpty ? [] : wholes.Missing.Slice(first, rows);
        for (int row = 0; row < missing.Length; row++)
        {
            register.Numbers[row] = missing[row] ? double.NaN : 0;
        }

        if (_partition.Schema[_index].Type is TemporalType { HasTime: true, UnitsPerDay: not Days.Microseconds } type)
        {
            for (int row = 0; row < rows; row++)
            {
                register[row] = Value.Of(ToUsualUnit(wholes[first + row], type));
            }
        }
    }
}
