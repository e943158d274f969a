using System.Buffers;

namespace SparkMl.IO;

/// <summary>The lines of JSON Lines. No value holds a line end, so each line that is not blank is a row.</summary>
internal sealed class JsonSyntax : IRowSyntax
{
    public static bool IsBlank(ReadOnlySpan<byte> line) => !line.ContainsAnyExcept((byte)' ', (byte)'\t');

    /// <summary>Whether text may hold the bare words that Python writes for numbers that JSON lacks.</summary>
    public static bool MayHoldBareWords(ReadOnlySpan<byte> text) => text.IndexOf("NaN"u8) >= 0 || text.IndexOf("Infinity"u8) >= 0;

    /// <summary>A line with null for each bare <c>NaN</c>, and a number that overflows for each bare <c>Infinity</c>.</summary>
    public static ReadOnlySpan<byte> WithoutBareWords(ReadOnlySpan<byte> line)
    {
        var valid = new ArrayBufferWriter<byte>(line.Length);
        bool isInText = false;
        while (!line.IsEmpty)
        {
            int length = isInText && line is [(byte)'\\', _, ..] ? 2 : 1;
            ReadOnlySpan<byte> written = line[..length];
            if (!isInText && line.StartsWith("NaN"u8))
            {
                length = "NaN"u8.Length;
                written = "null"u8;
            }
            else if (!isInText && line.StartsWith("Infinity"u8))
            {
                length = "Infinity"u8.Length;
                written = "1e999999"u8;
            }

            isInText ^= line[0] == '"';
            valid.Write(written);
            line = line[length..];
        }

        return valid.WrittenSpan;
    }

    public RowExtent Measure(ReadOnlySpan<byte> text, bool isFinal)
    {
        ReadOnlySpan<byte> line = Lines.First(text);
        return new RowExtent(Lines.Next(text, line.Length, isFinal), IsBlank: IsBlank(line));
    }
}
