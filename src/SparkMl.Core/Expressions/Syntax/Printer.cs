using System.Globalization;
using System.Text;

namespace SparkMl.Expressions;

/// <summary>Writes an expression as Spark SQL, with the parentheses that it needs. Models save this text.</summary>
internal static class Printer
{
    public static string Print(Expr expression) => Write(expression).Text;

    /// <summary>A column's name, in backticks unless it is a plain word.</summary>
    public static string Name(string name)
    {
        bool isWord = name is [not (>= '0' and <= '9'), ..] && name.All(letter => char.IsAscii(letter) && Lexer.IsWordPart(letter));
        return isWord && !Grammar.IsKeyword(name.ToLowerInvariant()) ? name : $"`{name.Replace("`", "``", StringComparison.Ordinal)}`";
    }

    private static (string Text, Precedence Binds) Write(Expr expression) => expression.Kind switch
    {
        ExprKind.Column => (Name(expression.Name), Precedence.Atom),
        ExprKind.Literal => (expression.Name.Length > 0 ? expression.Name : Literal(expression.Constant), Precedence.Atom),
        ExprKind.Cast => (Cast("CAST", expression), Precedence.Atom),
        ExprKind.TryCast => (Cast("try_cast", expression), Precedence.Atom),
        _ => Call(expression.Name, expression.Arguments),
    };

    private static string Cast(string word, Expr cast) => $"{word}({Print(cast.Arguments[0])} AS {cast.Name.ToUpperInvariant()})";

    private static (string Text, Precedence Binds) Call(string name, Expr[] parts)
    {
        string Value(int part) => Operand(parts[part], Precedence.Comparison);
        if (Grammar.OfInfix(name) is not Precedence.None and Precedence binds)
        {
            return ($"{Operand(parts[0], binds)} {name.ToUpperInvariant()} {Operand(parts[1], binds + 1)}", binds);
        }

        return name switch
        {
            "not" => ($"NOT {Operand(parts[0], Precedence.Not)}", Precedence.Not),
            "negative" when parts[0].Kind != ExprKind.Literal => ($"-{Operand(parts[0], Precedence.Atom)}", Precedence.Sign),
            "isnull" => ($"{Value(0)} IS NULL", Precedence.Predicate),
            "isnotnull" => ($"{Value(0)} IS NOT NULL", Precedence.Predicate),
            "between" => ($"{Value(0)} BETWEEN {Value(1)} AND {Value(2)}", Precedence.Predicate),
            "in" => ($"{Value(0)} IN ({List(parts.Skip(1))})", Precedence.Predicate),
            "like" or "ilike" or "rlike" or "regexp" => ($"{Value(0)} {name.ToUpperInvariant()} {Value(1)}", Precedence.Predicate),
            "case" => (Cases(parts), Precedence.Atom),
            _ => ($"{name}({List(parts)})", Precedence.Atom),
        };
    }

    private static string Operand(Expr expression, Precedence least)
    {
        (string text, Precedence binds) = Write(expression);
        return binds < least ? $"({text})" : text;
    }

    private static string List(IEnumerable<Expr> parts) => string.Join(", ", parts.Select(Print));

    private static string Cases(Expr[] parts)
    {
        static string Case(Expr[] pair) => pair is [Expr last] ? $"ELSE {Print(last)}" : $"WHEN {Print(pair[0])} THEN {Print(pair[1])}";
        return $"CASE {string.Join(' ', parts.Chunk(2).Select(Case))} END";
    }

    private static string Literal(object? constant) => constant switch
    {
        bool flag => flag ? "true" : "false",
        long whole => whole.ToString(CultureInfo.InvariantCulture),
        double number => NumberTexts.Spell(number),
        string text => Quoted(text),
        _ => "NULL",
    };

    private static string Quoted(string text)
    {
        var quoted = new StringBuilder("'");
        for (int i = 0; i < text.Length; i++)
        {
            // Half of a pair of surrogates would not survive a file.
            bool isPaired = char.IsSurrogatePair(text, i) || (i > 0 && char.IsSurrogatePair(text, i - 1));
            if (char.IsControl(text[i]) || (char.IsSurrogate(text[i]) && !isPaired))
            {
                quoted.Append(CultureInfo.InvariantCulture, $"\\u{(int)text[i]:x4}");
            }
            else
            {
                quoted.Append(text[i] is '\'' or '\\' ? "\\" : "").Append(text[i]);
            }
        }

        return quoted.Append('\'').ToString();
    }
}
