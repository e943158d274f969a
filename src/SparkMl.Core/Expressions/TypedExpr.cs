using SparkMl.Expressions;

namespace SparkMl.Authoring;

/// <summary>What a part of an expression is.</summary>
public enum ExprKind
{
    /// <summary>A column's value.</summary>
    Column,

    /// <summary>A constant.</summary>
    Literal,

    /// <summary>An operator or a function.</summary>
    Call,

    /// <summary>A <c>CAST</c>.</summary>
    Cast,

    /// <summary>A <c>try_cast</c>, which gives no integer where a cast would cut text or overflow.</summary>
    TryCast,
}

/// <summary>A part of an expression with its type, for code that writes it in another language. Constant parts are computed.</summary>
/// <param name="Kind">What it is.</param>
/// <param name="Name">A column's exact name, an operator or function in lower case, or the SQL type of a cast.</param>
/// <param name="Type">What it gives, or null for a bare NULL.</param>
/// <param name="Constant">A literal's boolean, double, text or long, which counts days or microseconds for dates and times.</param>
/// <param name="Arguments">Its operands, before any conversion. Those of <c>case</c> are conditions and values in turn.</param>
public sealed record TypedExpr(ExprKind Kind, string Name, ColumnType? Type, object? Constant, IReadOnlyList<TypedExpr> Arguments)
{
    /// <summary>Checks expressions against the columns of a table. Each may read those before it.</summary>
    /// <param name="input">The table's columns.</param>
    /// <param name="columns">The expressions, with their names.</param>
    /// <param name="writesWholesPlainly">Whether the number 7 becomes the text 7 rather than 7.0.</param>
    /// <exception cref="SchemaException">A column is unknown, or a type does not fit.</exception>
    public static IReadOnlyList<TypedExpr> Of(Schema input, IEnumerable<(string Name, Expr Value)> columns, bool writesWholesPlainly)
    {
        var log = new BindingLog();
        var binder = new Binder(input, writesWholesPlainly, log);
        List<TypedExpr> typed = [];
        foreach ((string name, Expr value) in columns)
        {
            Term term = binder.Bind(value);
            typed.Add(Of(value, binder.Known, log));
            binder.Define(name, term);
        }

        return typed;
    }

    /// <summary>The types that an expression asks of the columns which a schema lacks, as far as its own types fit.</summary>
    /// <param name="known">The other columns.</param>
    /// <param name="expression">What reads them.</param>
    /// <param name="result">The type that is asked of the expression, if any.</param>
    /// <returns>An entry for each use. It has no type if the column is only compared with another such.</returns>
    public static IReadOnlyList<(string Column, ColumnType? Type)> UsesOfUnknown(Schema known, Expr expression, ColumnType? result)
    {
        var log = new BindingLog();
        var binder = new Binder(known, log: log);
        Dictionary<Term, string> unknown = expression.Columns.Where(name => known.Find(name) is null).ToDictionary(binder.DefineUnknown);
        try
        {
            Term whole = binder.Bind(expression);
            if (result is not null && SqlTypes.Of(result) is { } type)
            {
                log.NoteUse(whole, type);
            }
        }
        catch (SchemaException)
        {
            // Whoever binds it with the real types gets the error, if it is still one.
        }

        return [.. log.Uses.Where(use => unknown.ContainsKey(use.Term)).Select(use => (unknown[use.Term], TypeOf(use.Type)))];
    }

    private static ColumnType? TypeOf(SqlType type) => type == SqlType.Null ? null : type.ToColumnType();

    private static TypedExpr Of(Expr part, Schema known, BindingLog log)
    {
        Term term = log.Terms[part];
        if (term.Constant is { } value)
        {
            return new TypedExpr(ExprKind.Literal, "", TypeOf(term.Type), value.IsMissing ? null : Boxed(value, term.Type), []);
        }

        string name = part.Kind == ExprKind.Column ? known[part.Name].Name : part.Name;
        return new TypedExpr(part.Kind, name, TypeOf(term.Type), null, Array.ConvertAll(part.Arguments, inner => Of(inner, known, log)));
    }

    private static object Boxed(Value value, SqlType type) => type switch
    {
        SqlType.Boolean => value.Number == 1,
        SqlType.Number => value.Number,
        SqlType.Text => value.Text,
        _ => value.Whole,
    };
}
