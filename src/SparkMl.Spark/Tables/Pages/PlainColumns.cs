using System.Buffers.Binary;
using System.Numerics;
using Apache.Arrow.Types;
using ArrowTimestamp = Apache.Arrow.Types.TimestampType;

namespace SparkMl.Spark;

/// <summary>Decodes the commonest columns of a row group straight from their pages: numbers, times, categories, and full vectors.</summary>
/// <remarks>They are what <see cref="ArrowColumn" /> would give. All others are left to Arrow, and so is any damage.</remarks>
/// <param name="pages">The file's pages.</param>
/// <param name="leaves">The file's leaves.</param>
/// <param name="chunks">The group's chunk of each.</param>
/// <param name="rowCount">The group's rows.</param>
internal sealed class PlainColumns(PageReader pages, LeafShape[] leaves, ColumnChunk[] chunks, int rowCount)
{
    private const int ValuesPerPiece = 1 << 21;
    private const int DenseSparkVector = 1;

    /// <summary>Null if the column needs Arrow, which also explains what is wrong with it.</summary>
    public Column? TryRead(StoredColumn column, Field field)
    {
        IArrowType type = column.Values.Type;
        int leaf = column.Leaves[^1];
        if (!CanRead(leaf, field.Width))
        {
            return null;
        }

        try
        {
            return field.Type switch
            {
                VectorType => ReadNumbers(leaf, ItemOfDenseVectors(column), field.Width),
                TextType => type is StringType && chunks[leaf].IsDictionary ? ReadWords(leaf) : null,
                TemporalType wanted => !column.IsInt96 && HoldsTimes(column.Values, wanted) ? ReadWholes(leaf) : null,
                WholeType when field.Kind == ColumnKind.Text => type is Int64Type ? ReadWholes(leaf) : null,
                _ => field.Kind == ColumnKind.Number ? ReadNumbers(leaf, type, width: 1) : null,
            };
        }
        catch (InvalidDataException)
        {
            return null;
        }
    }

    private static bool HoldsTimes(ArrowColumn column, TemporalType wanted) =>
        column.Type is ArrowTimestamp or Time64Type && column.Field?.Type is TemporalType own && own.UnitsPerDay == wanted.UnitsPerDay;

    private static IArrowType? ItemOf(IArrowType type) => (type as ListType)?.ValueDataType;

    /// <summary>The entries of a dictionary of text, after a null.</summary>
    private static string?[] WordsOf(Page dictionary)
    {
        ReadOnlySpan<byte> rest = dictionary.Values;
        var words = new string?[dictionary.Count < ushort.MaxValue ? dictionary.Count + 1 : throw PageReader.Unexpected()];
        for (int i = 1; i < words.Length; i++)
        {
            if (!BinaryPrimitives.TryReadUInt32LittleEndian(rest, out uint length) || length > rest.Length - sizeof(int))
            {
                throw PageReader.Unexpected();
            }

            words[i] = System.Text.Encoding.UTF8.GetString(rest.Slice(sizeof(int), (int)length));
            rest = rest[(sizeof(int) + (int)length)..];
        }

        return words;
    }

    private bool CanRead(int leaf, int width) =>
        chunks[leaf] is { Start: not null, Values: <= ParquetFile.MaxValuesPerChunk } chunk && chunk.Values == (long)rowCount * width;

    private IArrowType? ItemOfDenseVectors(StoredColumn column)
    {
        if (column.Values.Type is not StructType { Fields: [var kind, .., var values] })
        {
            return ItemOf(column.Values.Type);
        }

        int kinds = column.Leaves[0];
        bool areDense = CanRead(kinds, width: 1) && ReadNumbers(kinds, kind.DataType, width: 1) is NumericColumn codes
            && !codes.ToArray().ContainsAnyExcept(DenseSparkVector);
        return areDense ? ItemOf(values.DataType) : null;
    }

    // Small integers take 32 bits. Some writers extend the sign of unsigned ones, which Arrow cuts off again.
    private Column? ReadNumbers(int leaf, IArrowType? type, int width) => type switch
    {
        UInt8Type => ReadNumbers<int>(leaf, width, (byte.MinValue, byte.MaxValue)),
        Int8Type => ReadNumbers<int>(leaf, width, (sbyte.MinValue, sbyte.MaxValue)),
        UInt16Type => ReadNumbers<int>(leaf, width, (ushort.MinValue, ushort.MaxValue)),
        Int16Type => ReadNumbers<int>(leaf, width, (short.MinValue, short.MaxValue)),
        Int32Type => ReadNumbers<int>(leaf, width),
        Int64Type => ReadNumbers<long>(leaf, width),
        FloatType => ReadNumbers<float>(leaf, width),
        DoubleType => ReadNumbers<double>(leaf, width),
        _ => null,
    };

    private Column? ReadNumbers<T>(int leaf, int width, (int Least, int Greatest)? limits = null)
        where T : unmanaged, INumberBase<T>
    {
        using var reader = new LeafReader<T>(pages, leaves[leaf]) { Limits = limits };
        return InPieces(reader, leaf, width, rows => LeafValues.ToNumbers(reader, leaves[leaf], rows, width));
    }

    private Column? ReadWholes(int leaf)
    {
        using var reader = new LeafReader<long>(pages, leaves[leaf]);
        Column Read(int rows)
        {
            (long[] values, bool[]? missing) = LeafValues.ToArray(reader, leaves[leaf], rows);
            return new WholeColumn(values, missing);
        }

        return InPieces(reader, leaf, width: 1, Read);
    }

    private Column? ReadWords(int leaf)
    {
        string?[] words = [null];
        ushort[] Encode(Page dictionary)
        {
            words = WordsOf(dictionary);
            return [.. Enumerable.Range(1, dictionary.Count).Select(code => (ushort)code)];
        }

        using var reader = new LeafReader<ushort>(pages, leaves[leaf]) { Encode = Encode };
        Column Read(int rows)
        {
            ushort[] codes = LeafValues.ToArray(reader, leaves[leaf], rows).Values;
            return new TextColumn(words, codes);
        }

        return InPieces(reader, leaf, width: 1, Read);
    }

    // Memory is taken as the values come, since a damaged footer may promise any number of them.
    private Column? InPieces<T>(LeafReader<T> reader, int leaf, int width, Func<int, Column?> readRows)
        where T : unmanaged
    {
        pages.MoveTo(chunks[leaf]);
        int step = Math.Max(1, ValuesPerPiece / width);
        List<Column> pieces = [];
        for (int row = 0; row < rowCount; row += step)
        {
            if (readRows(Math.Min(step, rowCount - row)) is not { } piece)
            {
                return null;
            }

            pieces.Add(piece);
        }

        return reader.IsBetweenPages ? Column.Concat(pieces) : null;
    }
}
