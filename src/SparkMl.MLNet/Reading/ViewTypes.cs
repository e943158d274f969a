using System.Globalization;
using System.Numerics;

namespace SparkMl.MLNet;

/// <summary>Maps ML.NET's types to ours.</summary>
internal static class ViewTypes
{
    /// <summary>Null if no frame can hold the column.</summary>
    public static ViewColumn? Read(DataViewSchema.Column column) => column.Type switch
    {
        VectorDataViewType { ItemType: TextDataViewType } => Tokens(column),
        VectorDataViewType { IsKnownSize: true, ItemType: not KeyDataViewType } vector => Vectors(column, vector),
        KeyDataViewType key => (KeyValueType(column, key) is { } type ? Scalars(column, type) : null) ?? Indices(column),
        PrimitiveDataViewType type => Scalars(column, type),
        _ => null,
    };

    private static PrimitiveDataViewType? KeyValueType(DataViewSchema.Column column, KeyDataViewType key) =>
        column.Annotations.Schema.GetColumnOrNull(Annotating.KeyValues)?.Type is VectorDataViewType values
        && values.ItemType is not KeyDataViewType && (ulong)values.Size == key.Count
            ? values.ItemType
            : null;

    /// <summary>A column that holds values of a type, or keys that stand for them.</summary>
    private static ViewColumn? Scalars(DataViewSchema.Column column, PrimitiveDataViewType type)
    {
        ViewColumn As<TRaw, TCell>(ColumnType ours, CellForm<TCell> form, Func<TRaw, TCell> convert) =>
            Converted(column, Describe(column, ours), form, convert);

        ViewColumn Numbers<T>(ColumnType ours)
            where T : INumberBase<T> => As<T, double>(ours, CellForms.Numbers, double.CreateTruncating);

        return type switch
        {
            TextDataViewType =>
                As<ReadOnlyMemory<char>, string?>(ColumnType.Text, CellForms.Texts, text => text.IsEmpty ? null : text.ToString()),
            RowIdDataViewType => As<DataViewRowId, string?>(ColumnType.Text, CellForms.Texts, id => id.ToString()),
            BooleanDataViewType => As<bool, double>(ColumnType.Boolean, CellForms.Numbers, flag => flag ? 1 : 0),
            TimeSpanDataViewType => As<TimeSpan, double>(ColumnType.Number, CellForms.Numbers, span => span.TotalSeconds),
            DateTimeDataViewType => As<DateTime, DateTime?>(
                ColumnType.Timestamp, CellForms.Timestamps, clock => DateTime.SpecifyKind(clock, DateTimeKind.Unspecified)),
            DateTimeOffsetDataViewType => As<DateTimeOffset, DateTime?>(
                new TimestampType(TimeUnit.Microseconds, isUtc: true), CellForms.Timestamps, instant => instant.UtcDateTime),
            _ => Type.GetTypeCode(type.RawType) switch
            {
                TypeCode.Single => Numbers<float>(ColumnType.Float),
                TypeCode.Double => Numbers<double>(ColumnType.Number),
                TypeCode.SByte => Numbers<sbyte>(ColumnType.Integer),
                TypeCode.Byte => Numbers<byte>(ColumnType.Integer),
                TypeCode.Int16 => Numbers<short>(ColumnType.Integer),
                TypeCode.UInt16 => Numbers<ushort>(ColumnType.Integer),
                TypeCode.Int32 => Numbers<int>(ColumnType.Integer),
                TypeCode.UInt32 => Numbers<uint>(ColumnType.Integer),
                TypeCode.Int64 => As<long, long?>(ColumnType.Integer, CellForms.Integers, value => value),
                TypeCode.UInt64 => As<ulong, long?>(ColumnType.Integer, CellForms.Integers, value => ToSigned(value, column)),
                _ => null,
            },
        };
    }

    private static ViewColumn Converted<TRaw, TCell>(
        DataViewSchema.Column column, Field described, CellForm<TCell> form, Func<TRaw, TCell> convert)
    {
        if (column.Type is not KeyDataViewType)
        {
            return new ValueColumn<TRaw, TCell>(column, described, form, convert);
        }

        VBuffer<TRaw> values = default;
        column.GetKeyValues(ref values);
        return new KeyColumn<TCell>(column, described, form, index => convert(values.GetItemOrDefault((int)index)));
    }

    // Keys without values, such as hashes, are numbered from 0, as ML.NET writes them.
    private static KeyColumn<long?> Indices(DataViewSchema.Column column) =>
        new(column, Describe(column, ColumnType.Integer), CellForms.Integers, index => ToSigned(index, column));

    private static ValueColumn<VBuffer<ReadOnlyMemory<char>>, IReadOnlyList<string?>?> Tokens(DataViewSchema.Column column) => new(
        column,
        Describe(column, ColumnType.Tokens),
        CellForms.Tokens,
        tokens => tokens.DenseValues().Select(token => token.ToString()).ToArray());

    private static ViewColumn? Vectors(DataViewSchema.Column column, VectorDataViewType type)
    {
        ViewColumn Of<TRaw, TItem>(VectorType ours)
            where TRaw : struct
            where TItem : struct, INumberBase<TItem> =>
            new VectorColumn<TRaw, TItem>(column, Field.Vector(column.Name, type.Size).As(ours) with { Slots = SlotsOf(column) });

        return Type.GetTypeCode(type.ItemType.RawType) switch
        {
            TypeCode.Single => Of<float, float>(ColumnType.FloatVector),
            TypeCode.Double => Of<double, double>(ColumnType.Vector),
            TypeCode.Boolean => Of<bool, byte>(ColumnType.Vector),
            TypeCode.SByte => Of<sbyte, sbyte>(ColumnType.Vector),
            TypeCode.Byte => Of<byte, byte>(ColumnType.Vector),
            TypeCode.Int16 => Of<short, short>(ColumnType.Vector),
            TypeCode.UInt16 => Of<ushort, ushort>(ColumnType.Vector),
            TypeCode.Int32 => Of<int, int>(ColumnType.Vector),
            TypeCode.UInt32 => Of<uint, uint>(ColumnType.Vector),
            TypeCode.Int64 => Of<long, long>(ColumnType.Vector),
            TypeCode.UInt64 => Of<ulong, ulong>(ColumnType.Vector),
            _ => null,
        };
    }

    private static Slot[]? SlotsOf(DataViewSchema.Column column)
    {
        if (!column.HasSlotNames())
        {
            return null;
        }

        VBuffer<ReadOnlyMemory<char>> names = default;
        column.GetSlotNames(ref names);
        return [.. names.DenseValues().Select((name, position) => new Slot(name.IsEmpty ? $"{column.Name}_{position}" : name.ToString()))];
    }

    private static Field Describe(DataViewSchema.Column column, ColumnType type) =>
        type.IsQuantity ? Field.Of(column.Name, type).As(ColumnKind.Number) : Field.Of(column.Name, type);

    private static long ToSigned(ulong value, DataViewSchema.Column column) => value <= long.MaxValue
        ? (long)value
        : throw new BadDataException(
            $"Column {Display.Quote(column.Name)} holds {value.ToString(CultureInfo.InvariantCulture)}, which is beyond a frame's " +
            "integers. Convert it to text first, with ConvertType.");
}
