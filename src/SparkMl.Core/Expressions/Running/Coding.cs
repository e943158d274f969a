using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SparkMl.Expressions;

/// <summary>A register's rows as codes of a few distinct values, so that a function of text that recurs runs once for each.</summary>
/// <param name="capacity">The most values that it may come to have.</param>
/// <param name="rows">The rows in a block.</param>
internal sealed class Coding(int capacity, int rows)
{
    // For a block of 512 rows this is about what 16 bits can tell apart. A long formula has shorter blocks, and so smaller tables.
    private const int MostValuesPerRow = 127;

    private readonly List<Value> _values = [];
    private bool _hasMissing;

    // For each combination of the operands' codes, 1 more than its own code, or 0 until it occurs.
    private ushort[] _known = [];

    public ReadOnlySpan<Value> Values => CollectionsMarshal.AsSpan(_values);

    public ushort[] Codes { get; } = new ushort[rows];

    public int Capacity => capacity;

    public Value this[int row] => _values[Codes[row]];

    /// <summary>Null if there could be too many values.</summary>
    public static Coding? For(long capacity, int rows) =>
        capacity <= Math.Min(MostValuesPerRow * rows, ushort.MaxValue) ? new Coding((int)capacity, rows) : null;

    public void Add(Value value)
    {
        _values.Add(value);
        _hasMissing |= value.IsMissing;
    }

    /// <summary>Codes the results of a function of coded operands.</summary>
    public void Apply(RowFunction function, Coding first, Coding second, Coding third, int count)
    {
        if (_known.Length == 0)
        {
            _known = ArrayPool<ushort>.Shared.Rent(capacity);
            Array.Clear(_known, 0, capacity);
        }

        Span<ushort> keys = Codes.AsSpan(0, count);
        first.Codes.AsSpan(0, count).CopyTo(keys);
        if (function.Arity > 1)
        {
            Append(keys, second);
        }

        if (function.Arity > 2)
        {
            Append(keys, third);
        }

        for (int row = Recall(0, count); row < count; row = Recall(row, count))
        {
            Add(function.Invoke(first[row], second[row], third[row]));
            _known[Codes[row]] = (ushort)_values.Count;
        }
    }

    /// <summary>Gives its table back, since a new one for each partition would keep the collector busy. The values stay.</summary>
    public void Release()
    {
        ArrayPool<ushort>.Shared.Return(_known);
        _known = [];
    }

    /// <summary>Gives a register the numbers and gaps of its coded rows. Their text stays here.</summary>
    [MethodImpl(Simd.Hot)]
    public void Spread(Register register, int count)
    {
        ReadOnlySpan<Value> values = Values;
        ReadOnlySpan<ushort> codes = Codes.AsSpan(0, count);
        double[] numbers = register.Numbers;
        bool holdsNumbers = register.Texts.Length == 0 && register.Wholes.Length == 0;
        for (int row = 0; row < codes.Length && (holdsNumbers || _hasMissing); row++)
        {
            Value value = values[codes[row]];
            numbers[row] = value.IsMissing ? double.NaN : holdsNumbers ? value.Number : 0;
        }

        for (int row = 0; row < Math.Min(count, register.Wholes.Length); row++)
        {
            register.Wholes[row] = values[codes[row]].Whole;
        }
    }

    /// <summary>Appends an operand's codes to the keys, as one more digit.</summary>
    [MethodImpl(Simd.Hot)]
    private static void Append(Span<ushort> keys, Coding operand)
    {
        ushort[] digits = operand.Codes;
        int radix = operand.Capacity;
        for (int row = 0; row < keys.Length && radix > 1; row++)
        {
            keys[row] = (ushort)((keys[row] * radix) + digits[row]);
        }
    }

    /// <summary>Turns keys into codes, up to the first row whose key is new.</summary>
    [MethodImpl(Simd.Hot)]
    private int Recall(int row, int count)
    {
        ushort[] codes = Codes;
        ushort[] known = _known;
        for (; row < count && known[codes[row]] > 0; row++)
        {
            codes[row] = (ushort)(known[codes[row]] - 1);
        }

        return row;
    }
}
