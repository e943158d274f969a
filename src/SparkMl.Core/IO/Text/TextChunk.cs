using System.Buffers;
using System.Text;

namespace SparkMl.IO;

/// <summary>Where a run of whole rows lies in a text file. Blank rows lie among them, and are not counted.</summary>
internal sealed record TextChunk(TextFile Text, long Offset, int Length, long FirstLine, int RowCount, Encoding Encoding)
{
    public InputFile File => Text.File;

    /// <summary>Reads the bytes from the file again, and parses them.</summary>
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
