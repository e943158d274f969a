using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;
using Apache.Arrow;
using Apache.Arrow.Types;

namespace SparkMl.Arrow;

/// <summary>Puts our columns into Arrow's layouts, and shares the memory of those that have one already.</summary>
internal static class ArrowData
{
    public static ArrayData Numbers(NumericColumn column, IArrowType type) =>
        Of(type, column.RowCount, MissingRows(column), [NumbersOf(column, type)]);

    /// <summary>Vectors as lists of a fixed size. One is null if all its values are missing, and otherwise keeps its NaN.</summary>
    public static ArrayData Vectors(NumericColumn column, FixedSizeListType type)
    {
        int length = NumericColumn.CheckedSize(column.RowCount, column.Width);
        ArrayData items = Of(type.ValueDataType, length, missing: [], [NumbersOf(column, type.ValueDataType)]);
        return Of(type, column.RowCount, MissingRows(column), buffers: [], items);
    }

    public static ArrayData Wholes(WholeColumn column, IArrowType type)
    {
        ArrowBuffer values = ((FixedWidthType)type).BitWidth switch
        {
            1 => Bits(column.Values),
            32 => Narrow(column),
            _ => Share(column.Memory),
        };
        return Of(type, column.RowCount, column.Missing, [values]);
    }

    [MethodImpl(Simd.Hot)]
    public static ArrayData Strings(ReadOnlySpan<string?> texts)
    {
        var missing = new bool[texts.Length];
        long length = 0;
        for (int row = 0; row < texts.Length; row++)
        {
            missing[row] = texts[row] is null;
            length += Encoding.UTF8.GetByteCount(texts[row].AsSpan());
        }

        byte[] utf8 = GC.AllocateUninitializedArray<byte>(NumericColumn.CheckedSize(length, 1));
        var starts = new int[texts.Length + 1];
        for (int row = 0; row < texts.Length; row++)
        {
            starts[row + 1] = starts[row] + Encoding.UTF8.GetBytes(texts[row].AsSpan(), utf8.AsSpan(starts[row]));
        }

        return Of(StringType.Default, texts.Length, missing, [Buffer<int>(starts), new ArrowBuffer(utf8)]);
    }

    public static ArrayData Tokens(TokenColumn column, IArrowType type)
    {
        List<string?> tokens = [];
        var missing = new bool[column.RowCount];
        var starts = new int[column.RowCount + 1];
        for (int row = 0; row < column.RowCount; row++)
        {
            missing[row] = column.IsMissing(row);
            tokens.AddRange(column[row] ?? []);
            starts[row + 1] = tokens.Count;
        }

        return Of(type, column.RowCount, missing, [Buffer<int>(starts)], Strings(CollectionsMarshal.AsSpan(tokens)));
    }

    /// <param name="type">The array's type.</param>
    /// <param name="length">Its rows.</param>
    /// <param name="missing">Which of them are null. It may be empty if none is.</param>
    /// <param name="buffers">What the type's layout has after its bits of validity.</param>
    /// <param name="children">Its items or members.</param>
    [MethodImpl(Simd.Hot)]
    public static ArrayData Of(IArrowType type, int length, ReadOnlySpan<bool> missing, ArrowBuffer[] buffers, params ArrayData[] children)
    {
        int nulls = missing.Count(true);
        var validity = new byte[nulls > 0 ? BitUtility.ByteCount(length) : 0];
        for (int row = 0; nulls > 0 && row < length; row++)
        {
            BitUtility.SetBit(validity, row, !missing[row]);
        }

        ArrowBuffer[] all = [nulls > 0 ? new ArrowBuffer(validity) : ArrowBuffer.Empty, .. buffers];
        return new ArrayData(type, length, nulls, offset: 0, all, children);
    }

    public static ArrowBuffer Buffer<T>(ReadOnlySpan<T> values)
        where T : struct => new(MemoryMarshal.AsBytes(values).ToArray());

    private static ArrowBuffer Share<T>(ReadOnlyMemory<T> values)
        where T : struct => new(new CastMemory<T, byte>(values).Memory);

    private static ArrowBuffer NumbersOf(NumericColumn column, IArrowType type) =>
        type is FloatType ? NumbersOf<float>(column) : NumbersOf<double>(column);

    private static ArrowBuffer NumbersOf<T>(NumericColumn column)
        where T : unmanaged, INumberBase<T>
    {
        if (column.TryGetMemory(out ReadOnlyMemory<T> stored))
        {
            return Share(stored);
        }

        T[] values = GC.AllocateUninitializedArray<T>(NumericColumn.CheckedSize(column.RowCount, column.Width));
        column.Read<T>(0, values);
        return Share<T>(values);
    }

    /// <summary>Whether each row has nothing but NaN, or nothing if no value is missing.</summary>
    [MethodImpl(Simd.Hot)]
    private static bool[] MissingRows(NumericColumn column)
    {
        var missing = new bool[column.FindBeyond(double.PositiveInfinity) is null ? 0 : column.RowCount];
        for (int row = 0; row < missing.Length; row++)
        {
            missing[row] = true;
            for (int position = 0; missing[row] && position < column.Width; position++)
            {
                missing[row] = double.IsNaN(column[row, position]);
            }
        }

        return missing;
    }

    private static ArrowBuffer Bits(ReadOnlySpan<long> values)
    {
        var bits = new byte[BitUtility.ByteCount(values.Length)];
        for (int row = 0; row < values.Length; row++)
        {
            BitUtility.SetBit(bits, row, values[row] != 0);
        }

        return new ArrowBuffer(bits);
    }

    private static ArrowBuffer Narrow(WholeColumn column)
    {
        var values = new int[column.RowCount];
        for (int row = 0; row < values.Length; row++)
        {
            long value = column[row] ?? 0;
            values[row] = value == (int)value
                ? (int)value
                : throw new BadDataException($"{Display.Count(value)} is too large a count of days or of time to be written in 32 bits.");
        }

        return Buffer<int>(values);
    }
}
