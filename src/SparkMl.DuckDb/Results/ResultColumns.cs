using Apache.Arrow.Types;
using SparkMl.Arrow;
using static DuckDB.NET.Native.NativeMethods;
using ArrowTimestamp = Apache.Arrow.Types.TimestampType;
using ArrowUnit = Apache.Arrow.Types.TimeUnit;

namespace SparkMl.DuckDb;

/// <summary>Maps DuckDB's types to ours, by way of Arrow's, so that a query gives the fields that a Parquet file would.</summary>
/// <remarks>DuckDB casts each column to one of the few layouts that are read.</remarks>
internal static class ResultColumns
{
    private const int ExactDigits = 15;

    /// <param name="query">What gives the columns.</param>
    /// <param name="database">Where it will run.</param>
    /// <param name="tables">The frames that it may read. A column that names the rows of one still does so in the result.</param>
    public static ResultColumn[] Of(QueryText query, Database database, IEnumerable<Frame> tables)
    {
        using DuckDBPreparedStatement statement = database.Prepare(query.Alone);
        if (PreparedStatements.DuckDBParams(statement) > 0)
        {
            throw new QueryException("The query has parameters, such as ? or $1. Write their values into it, or pass them as a frame.");
        }

        List<Mapping> found = [];
        for (int position = 0; position < PreparedColumns.Count(statement); position++)
        {
            using DuckDBLogicalType type = PreparedColumns.TypeAt(statement, position);
            AddMembers(found, PreparedColumns.NameAt(statement, position), QueryText.ColumnAt(position), type);
        }

        Field[] rowNames = [.. tables.SelectMany(table => table.Schema).Where(field => field.IsRowName)];
        string[] names = ColumnNames.MakeUnique([.. found.Select(column => column.Name)]);
        return [.. found.Zip(names, (column, name) => column.ToColumn(name, Array.Exists(rowNames, field => field.Name == name)))];
    }

    private static void AddMembers(List<Mapping> found, string name, string value, DuckDBLogicalType type)
    {
        if (LogicalType.DuckDBGetTypeId(type) != DuckDBType.Struct)
        {
            (string expression, IArrowType arrow, Layout layout) = Map(value, type);
            found.Add(new Mapping(name, expression, arrow, layout));
            return;
        }

        for (int i = 0; i < LogicalType.DuckDBStructTypeChildCount(type); i++)
        {
            using DuckDBLogicalType member = LogicalType.DuckDBStructTypeChildType(type, i);
            string memberName = LogicalType.DuckDBStructTypeChildName(type, i) is { Length: > 0 } given ? given : $"{i + 1}";
            AddMembers(found, $"{name}.{memberName}", $"struct_extract_at({value}, {i + 1})", member);
        }
    }

    private static (string, IArrowType, Layout) Map(string value, DuckDBLogicalType type) => LogicalType.DuckDBGetTypeId(type) switch
    {
        DuckDBType.Boolean => ($"{value}::BIGINT", Apache.Arrow.Types.BooleanType.Default, Layout.Integers),
        DuckDBType id when FitsLong(id) => ($"{value}::BIGINT", Int64Type.Default, Layout.Integers),
        DuckDBType.UnsignedBigInt or DuckDBType.HugeInt => ($"{value}::HUGEINT", Int64Type.Default, Layout.HugeIntegers),
        DuckDBType.Decimal when IsLongWhole(type) => ($"{value}::HUGEINT", Int64Type.Default, Layout.HugeIntegers),
        DuckDBType.Float => ($"{value}::DOUBLE", FloatType.Default, Layout.Doubles),
        DuckDBType.Double or DuckDBType.Decimal or DuckDBType.SqlNull => ($"{value}::DOUBLE", DoubleType.Default, Layout.Doubles),
        DuckDBType.Date => (value, Date32Type.Default, Layout.Days),
        DuckDBType.Time => (value, new Time64Type(ArrowUnit.Microsecond), Layout.Times),
        DuckTypes.TimeNs => (value, new Time64Type(ArrowUnit.Nanosecond), Layout.Times),
        DuckDBType.TimestampS => (value, Timestamps(ArrowUnit.Second), Layout.Times),
        DuckDBType.TimestampMs => (value, Timestamps(ArrowUnit.Millisecond), Layout.Times),
        DuckDBType.Timestamp => (value, Timestamps(ArrowUnit.Microsecond), Layout.Times),
        DuckDBType.TimestampNs => (value, Timestamps(ArrowUnit.Nanosecond), Layout.Times),
        DuckDBType.TimestampTz => (value, Timestamps(ArrowUnit.Microsecond, "UTC"), Layout.Times),
        DuckDBType.Blob => AsText($"to_base64({value})"),
        DuckDBType.List => MapLists(value, LogicalType.DuckDBListTypeChildType(type)),
        DuckDBType.Array => MapLists(value, LogicalType.DuckDBArrayTypeChildType(type)),
        _ => AsText(value),
    };

    private static (string, IArrowType, Layout) MapLists(string value, DuckDBLogicalType itemType)
    {
        DuckDBType item = LogicalType.DuckDBGetTypeId(itemType);
        itemType.Dispose();
        return item switch
        {
            DuckDBType.Varchar or DuckDBType.Enum => ($"{value}::VARCHAR[]", new ListType(StringType.Default), Layout.Tokens),
            DuckDBType.Float => ($"{value}::DOUBLE[]", new ListType(FloatType.Default), Layout.Vectors),
            _ when IsNumber(item) => ($"{value}::DOUBLE[]", new ListType(DoubleType.Default), Layout.Vectors),
            _ => AsText(value),
        };
    }

    private static (string, IArrowType, Layout) AsText(string value) => ($"{value}::VARCHAR", StringType.Default, Layout.Texts);

    private static ArrowTimestamp Timestamps(ArrowUnit unit, string? zone = null) => new(unit, zone);

    private static bool FitsLong(DuckDBType type) => type
        is DuckDBType.TinyInt or DuckDBType.SmallInt or DuckDBType.Integer or DuckDBType.BigInt
        or DuckDBType.UnsignedTinyInt or DuckDBType.UnsignedSmallInt or DuckDBType.UnsignedInteger;

    private static bool IsNumber(DuckDBType type) => FitsLong(type)
        || type is DuckDBType.Double or DuckDBType.Decimal or DuckDBType.Boolean or DuckDBType.UnsignedBigInt or DuckDBType.HugeInt;

    // Databases keep ids in such decimals, which a double could round.
    private static bool IsLongWhole(DuckDBLogicalType decimals) =>
        LogicalType.DuckDBDecimalScale(decimals) == 0 && LogicalType.DuckDBDecimalWidth(decimals) > ExactDigits;

    private sealed record Mapping(string Name, string Expression, IArrowType Type, Layout Layout)
    {
        public ResultColumn ToColumn(string name, bool isRowName) =>
            new(new ArrowColumn([name], Type).Field!, Expression, Layout) { IsRowName = isRowName };
    }
}
