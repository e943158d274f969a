using SparkMl.Expressions;

namespace SparkMl.Authoring;

/// <summary>A plain <c>SELECT ... FROM __THIS__ WHERE ...</c>, as Spark's SQLTransformer holds one.</summary>
/// <param name="KeepsAll">Whether it selects <c>*</c>.</param>
/// <param name="Columns">What else it selects. An item without a name has that of its column, or else its own text.</param>
/// <param name="Filter">Its condition, if it has one.</param>
public sealed record SqlSelect(bool KeepsAll, IReadOnlyList<(string Name, Expr Value)> Columns, Expr? Filter)
{
    /// <summary>Reads a statement.</summary>
    /// <exception cref="ParameterException">It is malformed, or does more than compute columns and filter rows.</exception>
    public static SqlSelect Parse(string statement)
    {
        var tokens = new Tokens(statement);
        var parser = new Parser(tokens);
        tokens.Expect("select");
        if (tokens.Is("distinct"))
        {
            throw NotPlain(tokens);
        }

        bool keepsAll = false;
        List<(string, Expr)> columns = [];
        do
        {
            if (tokens.Take("*"))
            {
                keepsAll = true;
            }
            else
            {
                columns.Add(Item(parser.Expression(), tokens));
            }
        }
        while (tokens.Take(","));
        tokens.Expect("from");
        tokens.Expect(Parser.OwnTable);
        Expr? filter = tokens.Take("where") ? parser.Expression() : null;
        tokens.Take(";");
        return tokens.Current.Kind == TokenKind.End ? new SqlSelect(keepsAll, columns, filter) : throw NotPlain(tokens);
    }

    private static (string, Expr) Item(Expr value, Tokens tokens)
    {
        if (tokens.Take("as") || (tokens.Current.IsName && !tokens.Is("from")))
        {
            return (tokens.Name(), value);
        }

        return (value.Kind == ExprKind.Column ? value.Name : value.ToString(), value);
    }

    private static ParameterException NotPlain(Tokens tokens) =>
        tokens.Mistake($"{Display.Quote(tokens.Current.Text)} is not supported: a statement may only compute columns and filter rows.");
}
