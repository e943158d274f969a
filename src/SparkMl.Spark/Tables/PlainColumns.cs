using System.Numerics;
using Apache.Arrow.Types;
using ParquetSharp;
using ArrowTimestamp = Apache.Arrow.Types.TimestampType;

namespace SparkMl.Spark;

/// <summary>Reads the columns of a row group that their pages hold just as we do: numbers, times, and vectors without gaps.</summary>
/// <remarks>It gives the columns that <see cref="ArrowColumn" /> would, and spares them the copies into Arrow's arrays and out.</remarks>
internal sealed class PlainColumns(ParquetFile file, int group, int rowCount, ColumnChunk[] chunks, CancellationToken cancellation)
{
    private const int ValuesPerPiece = 1 << 21;
    private const int DenseSparkVector = 1;

    /// <summary>Null if the column needs Arrow, which also explains what is wrong with a vector.</summary>
    public Column? TryRead(StoredColumn column, Field field)
    {
        IArrowType type = column.Values.Type;
        int leaf = column.Leaves[^1];
        return field.Type switch
        {
            VectorType => HoldsFullVectors(column, field.Width) ? ReadNumbers(leaf, field.Width, areLists: true) : null,
            TemporalType wanted => !column.IsInt96 && HoldsTimes(column.Values, wanted) ? ReadWholes(leaf) : null,
            WholeType when field.Kind == ColumnKind.Text => type is Int64Type ? ReadWholes(leaf) : null,
            _ => field.Kind == ColumnKind.Number && IsNumber(type) ? ReadNumbers(leaf, width: 1, areLists: false) : null,
        };
    }

    private static bool IsNumber(IArrowType type) =>
        type is FloatType or DoubleType or Int64Type or Int32Type or Int16Type or Int8Type or UInt16Type or UInt8Type;

    private static bool HoldsTimes(ArrowColumn column, TemporalType wanted) =>
        column.Type is ArrowTimestamp or Time64Type && column.Field?.Type is TemporalType own && own.UnitsPerDay == wanted.UnitsPerDay;

    private static IArrowType? ItemOf(IArrowType type) => (type as ListType)?.ValueDataType;

    private bool HoldsFullVectors(StoredColumn column, int width)
    {
        if (chunks[column.Leaves[^1]].Values != (long)rowCount * width)
        {
            return false;
        }

        if (column.Values.Type is not StructType { Fields: [{ Name: "type" } kind, .., { Name: "values" } values] })
        {
            return ItemOf(column.Values.Type) is { } item && IsNumber(item);
        }

        return IsNumber(kind.DataType) && ItemOf(values.DataType) is DoubleType
            && ReadNumbers(column.Leaves[0], width: 1, areLists: false) is NumericColumn kinds
            && Array.TrueForAll(kinds.ToArray(), kind => kind == DenseSparkVector);
    }

    private Column? ReadNumbers(int leaf, int width, bool areLists)
    {
        Column? Read<T>(ColumnReader<T> reader)
            where T : unmanaged, INumberBase<T>
        {
            using var values = new LeafValues<T>(reader, areLists ? width : null);
            return InPieces(width, values.ReadNumbers);
        }

        Column? ReadAny(ColumnReader reader) => reader switch
        {
            ColumnReader<int> ints => Read(ints),
            ColumnReader<long> longs => Read(longs),
            ColumnReader<float> floats => Read(floats),
            _ => Read((ColumnReader<double>)reader),
        };

        return file.ReadLeaf(group, leaf, ReadAny, cancellation);
    }

    private Column? ReadWholes(int leaf)
    {
        Column? Read(ColumnReader reader)
        {
            using var values = new LeafValues<long>((ColumnReader<long>)reader, listLength: null);
            return InPieces(width: 1, values.ReadWholes);
        }

        return file.ReadLeaf(group, leaf, Read, cancellation);
    }

    // Memory is taken as the values come, since a damaged footer may promise any number of them.
    private Column? InPieces(int width, Func<int, Column?> readRows)
    {
        int step = Math.Max(1, ValuesPerPiece / width);
        List<Column> pieces = [];
        for (int row = 0; row < rowCount; row += step)
        {
            cancellation.ThrowIfCancellationRequested();
            if (readRows(Math.Min(step, rowCount - row)) is not { } piece)
            {
                return null;
            }

            pieces.Add(piece);
        }

        return Column.Concat(pieces);
    }
}
