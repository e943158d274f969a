using System.IO.Compression;
using System.Text;
using SparkMl.Kernels;

namespace SparkMl.IO;

/// <summary>One reading of a file's content: decompressed, transcoded, and with errors that name the file.</summary>
internal sealed class InputStream : IDisposable
{
    private readonly InputFile _file;
    private readonly StoredBytes _stored;
    private readonly Encoding? _encoding;
    private readonly Stream _content;

    public InputStream(InputFile file, StoredBytes stored, Encoding? encoding)
    {
        (_file, _stored, _encoding) = (file, stored, encoding);
        _content = file.IsGzip ? new GZipStream(stored, CompressionMode.Decompress) : stored;
        _content = encoding is null ? _content : Encoding.CreateTranscodingStream(_content, encoding, Encoding.UTF8);
    }

    /// <summary>How much of the content has been read.</summary>
    public long Position { get; private set; }

    /// <summary>How much of the file on disk has been read.</summary>
    public long StoredPosition => _stored.Position;

    /// <summary>Fills a buffer, unless the content ends first, and returns the number of bytes read.</summary>
    public int Fill(Span<byte> buffer)
    {
        try
        {
            int count = _content.ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false);
            Position += count;
            return count;
        }
        catch (InvalidDataException error)
        {
            throw _file.Bad("the gzip data is cut short or damaged.", error);
        }
        catch (DecoderFallbackException error)
        {
            throw _file.Bad($"the text is cut short or is not valid {_encoding?.WebName}.", error);
        }
    }

    /// <summary>Reads bytes that an earlier reading has seen, at or after <see cref="Position" />.</summary>
    public void ReadAgain(long offset, Span<byte> buffer, CancellationToken cancellation)
    {
        if (_content == _stored)
        {
            Position = _stored.Position = offset;
        }

        using var skipped = new Rented<byte>(1 << 16);
        while (Position < offset && Fill(skipped.Span[..(int)Math.Min(skipped.Span.Length, offset - Position)]) > 0)
        {
            cancellation.ThrowIfCancellationRequested();
        }

        if (Fill(buffer) < buffer.Length)
        {
            throw _file.Bad("it is cut short, or changed while in use.");
        }
    }

    public void Dispose() => _content.Dispose();
}
