using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;

namespace SparkMl.Authoring;

/// <summary>Lines of bytes, each ended by LF, CR LF or CR.</summary>
[Experimental(Experiments.LowLevel)]
public static class Lines
{
    /// <summary>LF.</summary>
    public const byte Feed = (byte)'\n';

    /// <summary>CR.</summary>
    public const byte Return = (byte)'\r';

    /// <summary>The number of line ends.</summary>
    internal static int Count(ReadOnlySpan<byte> text) => text.Count(Feed) + text.Count(Return) - text.Count("\r\n"u8);

    /// <summary>The first line, without its end.</summary>
    public static ReadOnlySpan<byte> First(ReadOnlySpan<byte> text) =>
        text.IndexOfAny(Feed, Return) is >= 0 and int end ? text[..end] : text;

    /// <summary>The text before its last lines. Blank lines at the very end are not counted.</summary>
    internal static ReadOnlySpan<byte> WithoutLast(ReadOnlySpan<byte> text, int count)
    {
        text = text.TrimEnd("\r\n \t"u8);
        for (; count > 0 && !text.IsEmpty; count--)
        {
            int lineEnd = text switch
            {
                [.., Return, Feed] => 2,
                [.., Feed or Return] => 1,
                _ => 0,
            };
            text = text[..(text[..^lineEnd].LastIndexOfAny(Feed, Return) + 1)];
        }

        return text;
    }

    /// <summary>Where the next line starts, given where this one's content ends. It is -1 if only more text can tell.</summary>
    [MethodImpl(Simd.Inline)]
    public static int Next(ReadOnlySpan<byte> text, int end, bool isFinal) => text[end..] switch
    {
        [Return, Feed, ..] => end + 2,
        [] or [Return] => isFinal ? text.Length : -1,
        _ => end + 1,
    };
}
