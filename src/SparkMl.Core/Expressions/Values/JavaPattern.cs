using System.Text;

namespace SparkMl.Expressions;

/// <summary>Writes one of Java's regular expressions for .NET. Java's classes hold only ASCII, and it matches whole code points.</summary>
internal sealed class JavaPattern
{
    private const string Halves = @"\ud800-\udfff";
    private const string Pair = @"[\ud800-\udbff][\udc00-\udfff]";
    private const string LineEnds = @"\n\r\u0085\u2028\u2029";

    private readonly string _pattern;
    private int _at;

    private JavaPattern(string pattern) => _pattern = pattern;

    private ReadOnlySpan<char> Rest => _pattern.AsSpan(_at);

    /// <exception cref="FormatException">It has a part that .NET would read otherwise.</exception>
    public static string Translate(string pattern)
    {
        var reader = new JavaPattern(pattern);
        var translated = new StringBuilder();
        while (!reader.Rest.IsEmpty)
        {
            translated.Append(reader.TakePart());
        }

        return translated.ToString();
    }

    private static string? MembersOf(char letter) => letter switch
    {
        'd' => "0-9",
        'D' => @"\u0000-\u002f\u003a-\ud7ff\ue000-\uffff",
        'w' => "_0-9A-Za-z",
        'W' => @"\u0000-\u002f\u003a-\u0040\u005b-\u005e\u0060\u007b-\ud7ff\ue000-\uffff",
        's' => @" \t-\r",
        'S' => @"\u0000-\u0008\u000e-\u001f\u0021-\ud7ff\ue000-\uffff",
        _ => null,
    };

    private static string Class(string members, bool isNegated, bool listsPairs)
    {
        string single = isNegated ? $"[^{Halves}{members}]" : $"[{members}]";
        return isNegated == listsPairs ? single : $"(?:{Pair}|{single})";
    }

    private string Take(int count)
    {
        _at += count;
        return _pattern[(_at - count).._at];
    }

    private string TakePart()
    {
        switch (Rest)
        {
            case ['\\', char letter, ..]:
                string escape = Take(2);
                return MembersOf(letter) is { } members ? Class(members, isNegated: false, listsPairs: char.IsUpper(letter)) : escape;
            case ['[', ..]:
                return TakeClass();
            case ['.', ..]:
                _at++;
                return Class(_pattern.StartsWith("(?s)", StringComparison.Ordinal) ? "" : LineEnds, isNegated: true, listsPairs: false);

            // .NET would number a named group after all others.
            case ['(', '?', '<', not ('=' or '!'), ..] when Rest.Contains('>'):
                _at += Rest.IndexOf('>') + 1;
                return "(";
            case [char high, char low, ..] when char.IsSurrogatePair(high, low):
                return $"(?:{Take(2)})";
            default:
                return Take(1);
        }
    }

    private string TakeClass()
    {
        bool isNegated = Rest is ['[', '^', ..];
        _at += isNegated ? 2 : 1;
        var members = new StringBuilder();
        bool listsPairs = false;
        while (Rest is not [']', ..] || members.Length == 0)
        {
            listsPairs |= Rest is ['\\', 'D' or 'S' or 'W', ..];
            members.Append(TakeMember());
        }

        _at++;
        return Class(members.ToString(), isNegated, listsPairs);
    }

    private string TakeMember()
    {
        string member = Rest switch
        {
            [] => throw new FormatException("it is no regular expression, since a [ is not closed."),
            ['[', ..] or ['&', '&', ..] => throw new FormatException("classes within classes are not supported."),
            [>= '\ud800' and <= '\udfff', ..] => throw new FormatException("a class cannot list characters beyond U+FFFF."),
            ['\\', _, ..] => Take(2),
            _ => Take(1),
        };
        return member switch
        {
            "]" => @"\]",
            [_, char letter] => MembersOf(letter) ?? member,
            _ => member,
        };
    }
}
