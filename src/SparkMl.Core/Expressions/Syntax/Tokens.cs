namespace SparkMl.Expressions;

/// <summary>A parser's place among the tokens of a text.</summary>
internal sealed class Tokens
{
    private readonly string _source;
    private readonly Lexer _lexer;

    public Tokens(string source)
    {
        ArgumentNullException.ThrowIfNull(source);
        CheckLength(source);
        _source = source;
        _lexer = new Lexer(source);
        Current = _lexer.Next();
    }

    public Token Current { get; private set; }

    public Place Place => new(_source, Current.Offset);

    /// <summary>The current keyword or symbol in lower case, or nothing.</summary>
    public string Key => Current.Kind is TokenKind.Word or TokenKind.Symbol ? Current.Text.ToLowerInvariant() : "";

    public static void CheckLength(string text)
    {
        if (text.Length > Expr.MaxLength)
        {
            throw new ParameterException(
                $"An expression may have at most {Display.Count(Expr.MaxLength)} characters, but has {Display.Count(text.Length)}.");
        }
    }

    public Token Advance()
    {
        Token taken = Current;
        Current = _lexer.Next();
        return taken;
    }

    public bool Is(string key) => Key == key;

    public bool Take(string key)
    {
        bool isThere = Is(key);
        if (isThere)
        {
            Advance();
        }

        return isThere;
    }

    public void Expect(string key)
    {
        if (!Take(key))
        {
            throw Unexpected(char.IsLetter(key[0]) ? key.ToUpperInvariant() : $"'{key.ToUpperInvariant()}'");
        }
    }

    public string Name() => Current.IsName ? Advance().Text : throw Unexpected("a name");

    public ParameterException Unexpected(string expected)
    {
        string found = Current.Kind == TokenKind.End ? "the text ends" : $"found {Display.Quote(Current.Text)}";
        string hint = Key switch
        {
            "&&" or "&" => " Join conditions with AND.",
            "|" => " Join conditions with OR.",
            "^" => " Write a power as pow(x, y).",
            "over" => " An expression sees one row at a time, so compute windows in a query.",
            _ => "",
        };
        return Mistake($"Expected {expected}, but {found}.{hint}");
    }

    public ParameterException Mistake(string problem) => new($"{problem}{Place.Describe()}");
}
