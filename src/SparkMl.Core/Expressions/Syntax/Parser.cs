using System.Globalization;

namespace SparkMl.Expressions;

/// <summary>Reads Spark SQL's expressions by precedence climbing.</summary>
internal sealed class Parser(Tokens tokens)
{
    public const string OwnTable = "__this__";

    private int _nesting;

    public static Expr Parse(string text)
    {
        var tokens = new Tokens(text);
        Expr whole = new Parser(tokens).Expression();
        if (tokens.Current.Kind == TokenKind.End)
        {
            return whole;
        }

        throw tokens.Unexpected(tokens.Current.IsName ? "an operator (a name with spaces needs `backticks`)" : "an operator");
    }

    /// <summary>Reads a value, and all operators after it that bind more tightly than a given precedence.</summary>
    public Expr Expression(Precedence above = Precedence.None)
    {
        // Each level of the tree may stand in parentheses, which nest without adding one.
        _nesting++;
        if (_nesting > 2 * Expr.MaxDepth)
        {
            throw Expr.TooDeep(tokens.Place);
        }

        Expr value = Prefixed();
        while (Following() is Precedence precedence && precedence > above)
        {
            value = precedence == Precedence.Predicate ? Predicate(value) : Infix(value, precedence);
        }

        _nesting--;
        return value;
    }

    private static Expr Negated(Expr condition, bool isNegated, Place place) =>
        isNegated ? Expr.Call("not", [condition], place) : condition;

    private static Expr Number(string text, Place place)
    {
        string digits = text.AsSpan().TrimEnd("LlSsYyDdFfBb").ToString();
        bool isFraction = text[^1] is 'D' or 'd' or 'F' or 'f';
        if (!isFraction && long.TryParse(digits, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out long whole))
        {
            return Expr.Number(whole, text, place);
        }

        CultureInfo culture = CultureInfo.InvariantCulture;
        return Expr.Number(text[^1] is 'F' or 'f' ? float.Parse(digits, culture) : double.Parse(digits, culture), text, place);
    }

    private Precedence Following() => Grammar.StartsPredicate(tokens.Key) ? Precedence.Predicate : Grammar.OfInfix(tokens.Key);

    private Expr Infix(Expr left, Precedence precedence)
    {
        Place place = tokens.Place;
        string name = tokens.Key switch { "==" => "=", "<>" => "!=", string other => other };
        tokens.Advance();
        return Expr.Call(name, [left, Expression(precedence)], place);
    }

    private Expr Predicate(Expr value)
    {
        Place place = tokens.Place;
        if (tokens.Take("is"))
        {
            return Test(value, place);
        }

        bool isNegated = tokens.Take("not");
        string name = tokens.Key;
        if (!Grammar.StartsPredicate(name) || name is "is" or "not")
        {
            throw tokens.Unexpected("IN, BETWEEN or LIKE");
        }

        tokens.Advance();
        Expr[] others = name switch
        {
            "in" => Arguments(),
            "between" => [Expression(Precedence.Predicate), After("and", Precedence.Predicate)],
            _ => [Expression(Precedence.Predicate)],
        };
        return Negated(Expr.Call(name, [value, .. others], place), isNegated, place);
    }

    private Expr Test(Expr value, Place place)
    {
        bool isNegated = tokens.Take("not");
        if (tokens.Take("null"))
        {
            return Expr.Call(isNegated ? "isnotnull" : "isnull", [value], place);
        }

        if (tokens.Take("distinct"))
        {
            return Negated(Expr.Call("<=>", [value, After("from", Precedence.Predicate)], place), !isNegated, place);
        }

        return tokens.Key is "true" or "false"
            ? Negated(Expr.Call("<=>", [value, Atom()], place), isNegated, place)
            : throw tokens.Unexpected("NULL, TRUE, FALSE or DISTINCT FROM");
    }

    private Expr After(string key, Precedence above = Precedence.None)
    {
        tokens.Expect(key);
        return Expression(above);
    }

    private Expr Prefixed()
    {
        Place place = tokens.Place;
        if (tokens.Take("not") || tokens.Take("!"))
        {
            return Expr.Call("not", [Expression(Precedence.Not)], place);
        }

        if (tokens.Take("+"))
        {
            return Expr.Call("positive", [Expression(Precedence.Sign)], place);
        }

        if (!tokens.Take("-"))
        {
            return WithCasts(Atom());
        }

        // The least integer has no positive twin, so a sign belongs to its number.
        return tokens.Current.Kind == TokenKind.Number
            ? WithCasts(Number($"-{tokens.Advance().Text}", place))
            : Expr.Call("negative", [Expression(Precedence.Sign)], place);
    }

    private Expr WithCasts(Expr value)
    {
        while (tokens.Take("::"))
        {
            value = CastOf(value);
        }

        return value;
    }

    private Expr CastOf(Expr value, ExprKind kind = ExprKind.Cast)
    {
        Place place = tokens.Place;
        return value.Cast(tokens.Name(), place, kind);
    }

    private Expr Atom()
    {
        Place place = tokens.Place;
        if (tokens.Take("("))
        {
            Expr inner = Expression();
            tokens.Expect(")");
            return inner;
        }

        if (tokens.Take("case"))
        {
            return Cases(place);
        }

        if (tokens.Key is "null" or "true" or "false")
        {
            return Expr.Literal(bool.TryParse(tokens.Advance().Text, out bool flag) ? flag : null, place);
        }

        return tokens.Current.Kind switch
        {
            TokenKind.Number => Number(tokens.Advance().Text, place),
            TokenKind.Text => Expr.Literal(tokens.Advance().Text, place),
            _ when tokens.Current.IsName && !Grammar.IsReserved(tokens.Key) => Named(place),
            _ => throw tokens.Unexpected("a value"),
        };
    }

    private Expr Named(Place place)
    {
        string word = tokens.Key;
        string name = tokens.Advance().Text;
        if (word is "date" or "timestamp" && tokens.Current.Kind == TokenKind.Text)
        {
            return Atom().Cast(word, place);
        }

        if (word == "interval" && tokens.Current.Kind is TokenKind.Text or TokenKind.Number)
        {
            throw new ParameterException($"Intervals are not supported; use date_add or add_months.{place.Describe()}");
        }

        if (word.Length > 0 && tokens.Is("("))
        {
            return word switch
            {
                "cast" => Cast(ExprKind.Cast),
                "try_cast" => Cast(ExprKind.TryCast),
                _ => Function(word, place),
            };
        }

        if (word == OwnTable && tokens.Take("."))
        {
            name = tokens.Name();
        }

        // There are no nested columns, so a dot belongs to the name, as in Sepal.Length.
        while (tokens.Take("."))
        {
            name = $"{name}.{tokens.Name()}";
        }

        return Expr.Column(name, place);
    }

    private Expr Function(string name, Place place)
    {
        // An unknown function is named before its arguments, which may have a syntax of their own, can fail.
        FunctionTable.Find(name, place);
        return Expr.Call(name, Arguments(), place);
    }

    private Expr Cast(ExprKind kind)
    {
        Expr value = After("(");
        tokens.Expect("as");
        Expr cast = CastOf(value, kind);
        tokens.Expect(")");
        return cast;
    }

    private Expr Cases(Place place)
    {
        Expr? subject = tokens.Is("when") ? null : Expression();
        List<Expr> parts = [];
        do
        {
            Place when = tokens.Place;
            Expr condition = After("when");
            parts.Add(subject is null ? condition : Expr.Call("=", [subject, condition], when));
            parts.Add(After("then"));
        }
        while (tokens.Is("when"));
        if (tokens.Take("else"))
        {
            parts.Add(Expression());
        }

        tokens.Expect("end");
        return Expr.Call("case", [.. parts], place);
    }

    private Expr[] Arguments()
    {
        tokens.Expect("(");
        List<Expr> arguments = [];
        while (arguments.Count == 0 ? !tokens.Is(")") : tokens.Take(","))
        {
            arguments.Add(Expression());
        }

        tokens.Expect(")");
        return [.. arguments];
    }
}
