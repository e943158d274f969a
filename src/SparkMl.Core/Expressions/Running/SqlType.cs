namespace SparkMl.Expressions;

/// <summary>The type of an expression.</summary>
internal enum SqlType
{
    /// <summary>That of a bare NULL, which becomes any other.</summary>
    Null,
    Boolean,
    Number,
    Integer,
    Date,
    Timestamp,
    Time,
    Text,
}

internal static class SqlTypes
{
    /// <summary>Whether its values are held as longs.</summary>
    public static bool IsWhole(this SqlType type) => type is SqlType.Integer or SqlType.Date or SqlType.Timestamp or SqlType.Time;

    public static bool IsNumeric(this SqlType type) => type is SqlType.Integer or SqlType.Number;

    public static string Contents(this SqlType type) => type.ToColumnType().Contents;

    /// <summary>Null for vectors and lists.</summary>
    public static SqlType? Of(ColumnType type) => type switch
    {
        NumberType => SqlType.Number,
        IntegerType => SqlType.Integer,
        BooleanType => SqlType.Boolean,
        TextType => SqlType.Text,
        DateType => SqlType.Date,
        TimestampType => SqlType.Timestamp,
        TimeType => SqlType.Time,
        _ => null,
    };

    public static ColumnType ToColumnType(this SqlType type) => type switch
    {
        SqlType.Boolean => ColumnType.Boolean,
        SqlType.Integer => ColumnType.Integer,
        SqlType.Date => ColumnType.Date,
        SqlType.Timestamp => ColumnType.Timestamp,
        SqlType.Time => ColumnType.Time,
        SqlType.Text => ColumnType.Text,
        _ => ColumnType.Number,
    };
}
