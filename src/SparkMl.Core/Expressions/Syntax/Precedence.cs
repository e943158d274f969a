namespace SparkMl.Expressions;

/// <summary>How tightly operators bind, from the loosest on.</summary>
internal enum Precedence
{
    None,
    Or,
    And,
    Not,
    Predicate,
    Comparison,
    Sum,
    Product,
    Sign,
    Atom,
}

internal static class Grammar
{
    /// <summary>The precedence of an operator that stands between two values, or none for anything else.</summary>
    public static Precedence OfInfix(string name) => name switch
    {
        "or" => Precedence.Or,
        "and" => Precedence.And,
        "=" or "==" or "!=" or "<>" or "<" or "<=" or ">" or ">=" or "<=>" => Precedence.Comparison,
        "+" or "-" or "||" => Precedence.Sum,
        "*" or "/" or "%" or "div" => Precedence.Product,
        _ => Precedence.None,
    };

    /// <summary>Whether a word starts a test of the value before it.</summary>
    public static bool StartsPredicate(string word) =>
        word is "is" or "not" or "in" or "between" or "like" or "ilike" or "rlike" or "regexp";

    /// <summary>Whether a word cannot be a column's name without backticks.</summary>
    public static bool IsReserved(string word) =>
        word is "and" or "or" or "not" or "case" or "when" or "then" or "else" or "null" or "true" or "false" or "select";

    /// <summary>Whether a word has a meaning of its own somewhere.</summary>
    public static bool IsKeyword(string word) => IsReserved(word) || StartsPredicate(word)
        || word is "end" or "div" or "as" or "from" or "where" or "distinct" or "all" or "interval" or "user" or Parser.OwnTable
        || word.StartsWith("current_", StringComparison.Ordinal);
}
