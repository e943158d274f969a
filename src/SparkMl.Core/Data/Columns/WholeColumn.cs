using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SparkMl.Persistence;

namespace SparkMl;

/// <summary>A column of 64-bit integers, which its field's <see cref="WholeType" /> gives a meaning, such as days since 1970.</summary>
public sealed class WholeColumn : Column
{
    internal const string Key = "wholes";

    private readonly ReadOnlyMemory<long> _values;
    private readonly ReadOnlyMemory<bool> _missing;

    /// <summary>Wraps values. The column keeps this memory, so do not change it afterwards.</summary>
    /// <param name="values">One per row. Those of missing rows mean nothing.</param>
    /// <param name="missing">One flag per row, or none if no row is missing.</param>
    public WholeColumn(ReadOnlyMemory<long> values, ReadOnlyMemory<bool> missing = default)
        : base(values.Length)
    {
        if (!missing.IsEmpty && missing.Length != values.Length)
        {
            throw new ArgumentException($"{missing.Length} flags do not fit {values.Length} values.", nameof(missing));
        }

        _values = values;
        _missing = missing;
    }

    /// <summary>One value per row. Those of missing rows mean nothing.</summary>
    public ReadOnlySpan<long> Values => _values.Span;

    /// <summary>The memory of <see cref="Values" />, for another library to share.</summary>
    public ReadOnlyMemory<long> Memory => _values;

    /// <summary>Whether each row is missing. It may be empty if none is.</summary>
    public ReadOnlySpan<bool> Missing => _missing.Span;

    /// <inheritdoc />
    public override long Bytes => (8L * RowCount) + _missing.Length;

    /// <summary>A row's value, or null if it is missing.</summary>
    public long? this[int row] => IsMissing(row) ? null : Values[row];

    /// <summary>The values as numbers, which round beyond 2^53.</summary>
    [MethodImpl(Simd.Hot)]
    public NumericColumn ToNumbers()
    {
        ReadOnlySpan<long> values = Values;
        ReadOnlySpan<bool> missing = Missing;
        double[] numbers = GC.AllocateUninitializedArray<double>(RowCount);
        for (int row = 0; row < numbers.Length; row++)
        {
            numbers[row] = !missing.IsEmpty && missing[row] ? double.NaN : values[row];
        }

        return NumericColumn.Of(numbers);
    }

    /// <inheritdoc />
    public override WholeColumn Take(ReadOnlySpan<int> rows) =>
        new(Gather(Values, rows), _missing.IsEmpty ? default : Gather(Missing, rows));

    /// <inheritdoc />
    public override WholeColumn Slice(int firstRow, int rowCount) =>
        new(_values.Slice(firstRow, rowCount), _missing.IsEmpty ? default : _missing.Slice(firstRow, rowCount));

    /// <inheritdoc />
    public override bool IsMissing(int row) => !_missing.IsEmpty && Missing[row];

    /// <inheritdoc />
    public override int Compare(int row, Column other, int otherRow) => Nullable.Compare(this[row], ((WholeColumn)other)[otherRow]);

    /// <inheritdoc />
    public override ulong Hash(int row) => IsMissing(row) ? MissingHash : Mix(0, (ulong)Values[row]);

    internal static WholeColumn Read(StateReader state)
    {
        long[] values = state.GetArray<long>(Key);
        byte[] missing = state.Has("missing") ? state.GetArray<byte>("missing", values.Length) : [];
        return new WholeColumn(values, Array.ConvertAll(missing, flag => flag != 0));
    }

    internal override void Save(StateWriter state)
    {
        state.AddArray(Key, _values);
        if (Missing.Contains(true))
        {
            state.AddArray<byte>("missing", MemoryMarshal.AsBytes(Missing).ToArray());
        }
    }

    internal override void CopyTo(int row, Scalar cell) => cell.Set(this[row], (WholeType)cell.Field.Type);

    private protected override Column? ConcatAll(IReadOnlyList<Column> parts)
    {
        if (!parts.All(part => part is WholeColumn))
        {
            return null;
        }

        long[] values = GC.AllocateUninitializedArray<long>(parts.Sum(part => part.RowCount));
        bool[]? missing = null;
        int start = 0;
        foreach (WholeColumn part in parts.Cast<WholeColumn>())
        {
            part.Values.CopyTo(values.AsSpan(start));
            if (!part.Missing.IsEmpty)
            {
                missing ??= new bool[values.Length];
                part.Missing.CopyTo(missing.AsSpan(start));
            }

            start += part.RowCount;
        }

        return new WholeColumn(values, missing);
    }
}

/// <summary>Fills a <see cref="WholeColumn" /> in any order.</summary>
internal sealed class WholeColumnBuilder(int rowCount)
{
    private readonly long[] _values = new long[rowCount];
    private bool[]? _missing;

    public void Set(int row, long? value)
    {
        if (value is null)
        {
            _missing ??= new bool[_values.Length];
            _missing[row] = true;
        }

        _values[row] = value ?? 0;
    }

    public WholeColumn Build() => new(_values, _missing);
}
