using System.Buffers;
using System.Diagnostics.CodeAnalysis;
using System.Text;
using SparkMl.IO;

namespace SparkMl.Authoring;

/// <summary>Where a run of whole rows lies in a text file. Blank rows lie among them, and are not counted.</summary>
[Experimental(Experiments.LowLevel)]
public sealed class TextChunk
{
    internal TextChunk(TextFile text, long offset, int length, long firstLine, int rowCount, Encoding encoding)
    {
        Text = text;
        Offset = offset;
        Length = length;
        FirstLine = firstLine;
        RowCount = rowCount;
        Encoding = encoding;
    }

    /// <summary>The file.</summary>
    public InputFile File => Text.File;

    /// <summary>The number of bytes.</summary>
    public int Length { get; }

    /// <summary>The line on which it starts, counted from 1.</summary>
    public long FirstLine { get; }

    /// <summary>The number of rows that are not blank.</summary>
    public int RowCount { get; }

    /// <summary>How to decode its bytes, among which ASCII characters stand for themselves.</summary>
    public Encoding Encoding { get; }

    /// <summary>For sparse rows, how many values they store. A recipe keeps it, so that workers cut the same partitions.</summary>
    public int StoredValues { get; set; }

    /// <summary>What it was cut by, if that was in this process.</summary>
    public IRowSyntax? Syntax { get; internal init; }

    /// <summary>Its place among the chunks that this process has parsed in <see cref="Input.ParseText" />, or else -1.</summary>
    public int OwnIndex { get; internal set; } = -1;

    internal TextFile Text { get; }

    internal long Offset { get; }

    /// <summary>How many of its first bytes are known to be runs of plain rows, as an <see cref="ILineSyntax" /> measures them.</summary>
    internal int PlainLength { get; init; }

    /// <summary>Reads the bytes from the file again, and parses them. They are lent to the parser only for the call.</summary>
    public T ParseAgain<T>(Func<TextChunk, ArraySegment<byte>, T> parse, CancellationToken cancellation)
    {
        byte[] buffer = ArrayPool<byte>.Shared.Rent(Length);
        try
        {
            Text.Ranges.Read(Offset, buffer.AsSpan(0, Length), cancellation);
            return parse(this, new ArraySegment<byte>(buffer, 0, Length));
        }
        finally
        {
            ArrayPool<byte>.Shared.Return(buffer);
        }
    }
}

/// <summary>A chunk as it is first cut, with its bytes in an array of the shared pool.</summary>
internal sealed record CutChunk(TextChunk Chunk, ArraySegment<byte> Bytes);
