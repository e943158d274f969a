using System.Text;
using System.Text.RegularExpressions;

namespace SparkMl.Expressions;

/// <summary>A regular expression as Spark reads it, matched without backtracking so that it cannot hang a job.</summary>
internal sealed class JavaRegex
{
    private const string AnyButLineEnd = @"(?:[\ud800-\udbff][\udc00-\udfff]|[^\n\r\u0085\u2028\u2029\ud800-\udfff])";

    private readonly Regex _regex;

    /// <exception cref="FormatException">It is malformed, or needs backtracking.</exception>
    public JavaRegex(string pattern)
    {
        try
        {
            _regex = new Regex(Translate(pattern), RegexOptions.NonBacktracking | RegexOptions.CultureInvariant);
        }
        catch (RegexParseException error)
        {
            throw new FormatException($"it is no regular expression ({error.Error}).", error);
        }
        catch (NotSupportedException error)
        {
            throw new FormatException("it is too large, or needs backtracking, as lookarounds and backreferences do.", error);
        }
    }

    public int Groups => _regex.GetGroupNumbers().Length - 1;

    public bool IsFoundIn(string text) => _regex.IsMatch(text);

    public string Extract(string text, int group) => _regex.Match(text).Groups[group].Value;

    /// <summary>Replaces all matches by a text in which <c>$1</c> is a group, and a backslash escapes the next character.</summary>
    public Func<string, string> Replacing(string replacement)
    {
        var template = new StringBuilder();
        for (int i = 0; i < replacement.Length; i++)
        {
            bool isGroup = replacement[i] == '$';
            i += replacement[i] is '$' or '\\' ? 1 : 0;
            if (i == replacement.Length || (isGroup && (!char.IsAsciiDigit(replacement[i]) || replacement[i] - '0' > Groups)))
            {
                throw new FormatException("$ must stand before the number of a group, and a backslash before a character.");
            }

            template.Append(isGroup ? $"${{{replacement[i]}}}" : replacement[i] == '$' ? "$$" : $"{replacement[i]}");
        }

        string translated = template.ToString();
        return text => Replace(text, translated);
    }

    // Java's classes hold only ASCII, and its dot takes a whole code point.
    private static string Translate(string pattern)
    {
        var translated = new StringBuilder();
        bool isInClass = false;
        bool isDotAll = pattern.StartsWith("(?s)", StringComparison.Ordinal);
        for (int i = 0; i < pattern.Length; i++)
        {
            if (pattern[i] == '\\' && i + 1 < pattern.Length)
            {
                i++;
                string? members = ClassOf(pattern[i]);
                translated.Append(members is null ? $"\\{pattern[i]}" : isInClass ? members : $"[{members}]");
                continue;
            }

            if (isInClass && (pattern[i] == '[' || pattern.AsSpan(i).StartsWith("&&")))
            {
                throw new FormatException("classes within classes are not supported.");
            }

            isInClass = pattern[i] == '[' || (isInClass && pattern[i] != ']');
            translated.Append(pattern[i] == '.' && !isInClass && !isDotAll ? AnyButLineEnd : $"{pattern[i]}");
        }

        return translated.ToString();
    }

    private static string? ClassOf(char letter) => letter switch
    {
        'd' => "0-9",
        'D' => @"\u0000-\u002f\u003a-\uffff",
        'w' => "_0-9A-Za-z",
        'W' => @"\u0000-\u002f\u003a-\u0040\u005b-\u005e\u0060\u007b-\uffff",
        's' => @" \t-\r",
        'S' => @"\u0000-\u0008\u000e-\u001f\u0021-\uffff",
        _ => null,
    };

    private string Replace(string text, string template)
    {
        long length = text.Length;
        return _regex.Replace(text, match =>
        {
            string result = match.Result(template);
            length += result.Length - match.Length;
            Texts.CheckLength(length);
            return result;
        });
    }
}
