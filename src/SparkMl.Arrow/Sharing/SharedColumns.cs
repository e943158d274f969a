using System.Runtime.CompilerServices;
using Apache.Arrow;
using Apache.Arrow.Types;

namespace SparkMl.Arrow;

/// <summary>Makes columns over the memory of Arrow's arrays, where the layouts agree.</summary>
internal static class SharedColumns
{
    /// <summary>A column that shares the array's memory and keeps the batch alive, or null if the values must be copied.</summary>
    public static Column? Of(ArrowColumn column, RecordBatch batch, Field field)
    {
        if (column.IsBlank)
        {
            return null;
        }

        IArrowArray array = column.ArrayIn(batch);
        return field switch
        {
            { Type: VectorType } => Vectors(array, field.Width, batch),
            { Type: NumberType, Kind: ColumnKind.Number } => Numbers(array, width: 1, batch),
            { Type: WholeType } when field.Type == column.Field!.Type => Wholes(array, batch),
            _ => null,
        };
    }

    // Arrow marks a null beside the values, where we need NaN among them.
    private static NumericColumn? Numbers(IArrowArray array, int width, RecordBatch owner) => array switch
    {
        { NullCount: > 0 } => null,
        DoubleArray => NumericColumn.Of(Values<double>(array, owner), width),
        FloatArray => NumericColumn.Of(Values<float>(array, owner), width),
        UInt8Array => NumericColumn.Of(Values<byte>(array, owner), width),
        _ => null,
    };

    private static NumericColumn? Vectors(IArrowArray array, int width, RecordBatch owner)
    {
        if (ArrowLists.ItemOf(array.Data.DataType) is null)
        {
            return null;
        }

        (IArrowArray items, Range[] rows) = ArrowLists.Of(array);
        int first = rows[0].Start.Value;
        for (int row = 0; row < rows.Length; row++)
        {
            long start = first + ((long)row * width);
            if (rows[row].Start.Value != start || rows[row].End.Value != start + width)
            {
                return null;
            }
        }

        return Numbers(ArrowArrayFactory.Slice(items, first, rows.Length * width), width, owner);
    }

    private static WholeColumn? Wholes(IArrowArray array, RecordBatch owner) =>
        array.Data.DataType.TypeId is ArrowTypeId.Int64 or ArrowTypeId.Timestamp or ArrowTypeId.Time64
            ? new WholeColumn(Values<long>(array, owner), ArrowWholes.Nulls(array))
            : null;

    private static ReadOnlyMemory<T> Values<T>(IArrowArray array, RecordBatch owner)
        where T : struct
    {
        int size = Unsafe.SizeOf<T>();
        return new CastMemory<byte, T>(array.Data.Buffers[1].Memory.Slice(array.Offset * size, array.Length * size), owner).Memory;
    }
}
