using System.Globalization;
using System.Runtime.CompilerServices;

namespace SparkMl.IO;

/// <summary>The parts of a line such as <c>1 qid:7 3:0.5 12:1 # comment</c>.</summary>
internal sealed class LibSvmSyntax : IRowSyntax
{
    public static bool IsBlank(ReadOnlySpan<byte> line) => line.TrimStart(" \t"u8) is [] or [(byte)'#', ..];

    public static ReadOnlySpan<char> WithoutComment(ReadOnlySpan<char> line) =>
        line.IndexOf('#') is >= 0 and int hash ? line[..hash] : line;

    /// <summary>Takes the next word off a line. It is empty at the end.</summary>
    [MethodImpl(Simd.Inline)]
    public static ReadOnlySpan<char> TakeWord(scoped ref ReadOnlySpan<char> line)
    {
        while (line is [' ' or '\t', ..])
        {
            line = line[1..];
        }

        ReadOnlySpan<char> word = line.IndexOfAny(' ', '\t') is >= 0 and int end ? line[..end] : line;
        line = line[word.Length..];
        return word;
    }

    public static bool IsQueryId(ReadOnlySpan<char> word) => word is ['q', 'i', 'd', ':', _, ..];

    /// <summary>Whether a word is one of those that follow a label.</summary>
    public static bool IsFeature(ReadOnlySpan<char> word) => IsQueryId(word) || TryParseEntry(word, out _, out _);

    [MethodImpl(Simd.Inline)]
    public static bool TryParseValue(ReadOnlySpan<char> word, out double value)
    {
        bool isNumber = NumberText.TryParse(word, '.', out value);
        value = isNumber ? value : double.NaN;
        return isNumber || (!word.IsEmpty && NumberText.IsMissing(word));
    }

    [MethodImpl(Simd.Inline)]
    public static bool TryParseEntry(ReadOnlySpan<char> word, out long index, out double value)
    {
        index = 0;
        value = 0;
        return word.IndexOf(':') is > 0 and int colon
            && long.TryParse(word[..colon], NumberStyles.None, CultureInfo.InvariantCulture, out index)
            && TryParseValue(word[(colon + 1)..], out value);
    }

    public RowExtent Measure(ReadOnlySpan<byte> text, bool isFinal)
    {
        ReadOnlySpan<byte> line = Lines.First(text);
        return new RowExtent(Lines.Next(text, line.Length, isFinal), IsBlank: IsBlank(line));
    }
}
