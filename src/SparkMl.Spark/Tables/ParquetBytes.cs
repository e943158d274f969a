using SparkMl.IO;

namespace SparkMl.Spark;

/// <summary>The bytes that Parquet.Net reads: a file, and after it whatever was unpacked for it.</summary>
/// <remarks>Parquet.Net is asynchronous throughout. With this stream all its work stays on the calling thread.</remarks>
internal sealed class ParquetBytes : Stream
{
    private readonly FileStream _file;
    private readonly long _fileLength;
    private readonly MemoryStream _appendix = new();

    public ParquetBytes(string path)
    {
        _file = SharedFile.OpenRead(path);
        _fileLength = _file.Length;
    }

    public override bool CanRead => true;

    public override bool CanSeek => true;

    public override bool CanWrite => false;

    public override long Length => _fileLength + _appendix.Length;

    public override long Position { get; set; }

    /// <summary>Adds bytes at the end, and tells where they start.</summary>
    public long Append(byte[] bytes)
    {
        _appendix.Position = _appendix.Length;
        _appendix.Write(bytes);
        return Length - bytes.Length;
    }

    public override int Read(Span<byte> buffer)
    {
        (Stream part, long start) = Position < _fileLength ? ((Stream)_file, 0L) : (_appendix, _fileLength);
        part.Position = Position - start;
        int count = part.ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false);
        Position += count;

        // A sound file is never read past its end.
        return count > 0 || buffer.IsEmpty ? count : throw new EndOfStreamException();
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override int ReadByte()
    {
        byte value = 0;
        ReadExactly(new Span<byte>(ref value));
        return value;
    }

    public override Task<int> ReadAsync(byte[] buffer, int offset, int count, CancellationToken cancellationToken) =>
        Task.FromResult(Read(buffer, offset, count));

    public override ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default) => new(Read(buffer.Span));

    public override long Seek(long offset, SeekOrigin origin) =>
        Position = offset + origin switch { SeekOrigin.Begin => 0, SeekOrigin.Current => Position, _ => Length };

    public override void Flush()
    {
    }

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        _file.Dispose();
        _appendix.Dispose();
        base.Dispose(disposing);
    }
}
