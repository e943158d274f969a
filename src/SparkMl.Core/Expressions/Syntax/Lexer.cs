using System.Globalization;
using System.Text;

namespace SparkMl.Expressions;

internal enum TokenKind
{
    Word,
    QuotedName,
    Number,
    Text,
    Symbol,
    End,
}

/// <summary>A piece of an expression. Quoted ones hold what stood between the quotes.</summary>
internal readonly record struct Token(TokenKind Kind, string Text, int Offset)
{
    public bool IsName => Kind is TokenKind.Word or TokenKind.QuotedName;
}

/// <summary>Cuts Spark SQL into tokens.</summary>
internal sealed class Lexer(string source)
{
    private static readonly string[] LongSymbols = ["<=>", "<=", ">=", "<>", "!=", "==", "||", "::", "&&"];
    private static readonly string[] NumberSuffixes = ["", "l", "s", "y", "d", "f", "bd"];

    private int _at;

    public static bool IsWordPart(char letter) => char.IsLetterOrDigit(letter) || letter == '_';

    public Token Next()
    {
        SkipBlanks();
        int start = _at;
        if (_at == source.Length)
        {
            return new Token(TokenKind.End, "", start);
        }

        char first = source[_at];
        if (first is 'r' or 'R' && Peek(1) is '\'' or '"')
        {
            _at++;
            return new Token(TokenKind.Text, Quoted(hasEscapes: false), start);
        }

        if (first is '\'' or '"' or '`')
        {
            return new Token(first == '`' ? TokenKind.QuotedName : TokenKind.Text, Quoted(hasEscapes: first != '`'), start);
        }

        if (TakeNumber())
        {
            return new Token(TokenKind.Number, source[start.._at], start);
        }

        if (IsWordPart(first))
        {
            SkipWhile(IsWordPart);
            return new Token(TokenKind.Word, source[start.._at], start);
        }

        _at += Array.Find(LongSymbols, StartsWith)?.Length ?? (char.IsSurrogatePair(source, _at) ? 2 : 1);
        return new Token(TokenKind.Symbol, source[start.._at], start);
    }

    private char Peek(int ahead = 0) => _at + ahead < source.Length ? source[_at + ahead] : '\0';

    private bool StartsWith(string text) => source.AsSpan(_at).StartsWith(text, StringComparison.Ordinal);

    private int SkipWhile(Func<char, bool> fits)
    {
        int start = _at;
        while (_at < source.Length && fits(source[_at]))
        {
            _at++;
        }

        return _at - start;
    }

    private void SkipBlanks()
    {
        SkipWhile(char.IsWhiteSpace);
        while (StartsWith("--") || StartsWith("/*"))
        {
            if (StartsWith("--"))
            {
                SkipWhile(letter => letter != '\n');
            }
            else
            {
                int end = source.IndexOf("*/", _at + 2, StringComparison.Ordinal);
                _at = end >= 0 ? end + 2 : throw Unclosed("comment", _at);
            }

            SkipWhile(char.IsWhiteSpace);
        }
    }

    // A name may start with digits, as 1stFloor does.
    private bool TakeNumber()
    {
        int start = _at;
        int digits = SkipWhile(char.IsAsciiDigit);
        if (Peek() == '.')
        {
            _at++;
            digits += SkipWhile(char.IsAsciiDigit);
        }

        int signs = Peek(1) is '+' or '-' ? 1 : 0;
        if (Peek() is 'e' or 'E' && char.IsAsciiDigit(Peek(1 + signs)))
        {
            _at += 1 + signs;
            SkipWhile(char.IsAsciiDigit);
        }

        int suffix = SkipWhile(IsWordPart);
        bool isNumber = digits > 0 && NumberSuffixes.Contains(source[(_at - suffix).._at], StringComparer.OrdinalIgnoreCase);
        _at = isNumber ? _at : start;
        return isNumber;
    }

    private string Quoted(bool hasEscapes)
    {
        int start = _at;
        char quote = source[start];
        var text = new StringBuilder();
        for (_at++; _at < source.Length; _at++)
        {
            char letter = source[_at];
            if (letter == quote)
            {
                // A doubled quote stands for one.
                _at++;
                if (Peek() != quote)
                {
                    return text.ToString();
                }
            }

            if (letter == '\\' && hasEscapes && _at + 1 < source.Length)
            {
                _at++;
                text.Append(Escaped());
            }
            else
            {
                text.Append(letter);
            }
        }

        throw Unclosed("quote", start);
    }

    /// <summary>What follows a backslash. It ends on the last character of that.</summary>
    private string Escaped()
    {
        int digits = Peek() == 'u' ? 4 : Peek() == 'U' ? 8 : 0;
        if (digits > 0 && _at + digits < source.Length
            && uint.TryParse(source.AsSpan(_at + 1, digits), NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out uint code)
            && (code <= char.MaxValue || Rune.IsValid(code)))
        {
            _at += digits;
            return code <= char.MaxValue ? $"{(char)code}" : new Rune(code).ToString();
        }

        if (Peek() is '0' or '1' && Peek(1) is >= '0' and <= '7' && Peek(2) is >= '0' and <= '7')
        {
            _at += 2;
            return $"{(char)Convert.ToInt32(source.Substring(_at - 2, 3), 8)}";
        }

        return Peek() switch
        {
            '0' => "\0",
            'b' => "\b",
            'n' => "\n",
            'r' => "\r",
            't' => "\t",
            'Z' => "\u001a",
            '%' or '_' => $"\\{Peek()}",
            char other => $"{other}",
        };
    }

    private ParameterException Unclosed(string what, int start) => new($"A {what} is not closed.{new Place(source, start).Describe()}");
}
