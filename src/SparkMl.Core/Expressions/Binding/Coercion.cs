namespace SparkMl.Expressions;

/// <summary>Spark's rules for values of different types, with ANSI mode off.</summary>
internal static class Coercion
{
    /// <summary>Whether a function that takes one type accepts another.</summary>
    public static bool IsImplicit(SqlType from, SqlType to) => from == to || from == SqlType.Null || to == SqlType.Text
        || (from == SqlType.Text && to != SqlType.Boolean)
        || (from.IsNumeric() && to.IsNumeric())
        || (HasDate(from) && HasDate(to));

    /// <summary>The type that holds the values of two others, or null.</summary>
    public static SqlType? Wider(SqlType one, SqlType other, bool mayBecomeText) => (one, other) switch
    {
        _ when one == other => one,
        (SqlType.Null, _) => other,
        (_, SqlType.Null) => one,
        (SqlType.Boolean, _) or (_, SqlType.Boolean) => null,
        (SqlType.Text, _) or (_, SqlType.Text) => mayBecomeText ? SqlType.Text : null,
        _ when one.IsNumeric() && other.IsNumeric() => SqlType.Number,
        _ when HasDate(one) && HasDate(other) => SqlType.Timestamp,
        _ => null,
    };

    /// <summary>The type in which two others are compared, or null. Text takes the type of the other side.</summary>
    public static SqlType? ForComparison(SqlType one, SqlType other, bool isEquality) => (one, other) switch
    {
        (SqlType.Text, not SqlType.Null) => other,
        (not SqlType.Null, SqlType.Text) => one,
        (SqlType.Boolean, _) when isEquality && other.IsNumeric() => other,
        (_, SqlType.Boolean) when isEquality && one.IsNumeric() => one,
        _ => Wider(one, other, mayBecomeText: false),
    };

    private static bool HasDate(SqlType type) => type is SqlType.Date or SqlType.Timestamp;
}
