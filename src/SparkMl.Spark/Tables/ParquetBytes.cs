using SparkMl.IO;

namespace SparkMl.Spark;

/// <summary>The bytes that Parquet.Net reads: a file, and after it whatever was unpacked for it.</summary>
/// <remarks>Parquet.Net is asynchronous throughout. With this stream all its work stays on the calling thread.</remarks>
internal sealed class ParquetBytes(InputFile file) : ReadOnlyStream
{
    private readonly Stream _file = file.OpenStored();
    private readonly long _fileLength = file.StoredLength;
    private readonly MemoryStream _appendix = new();

    public override long Length => _fileLength + _appendix.Length;

    /// <summary>Adds bytes at the end, and tells where they start.</summary>
    public long Append(byte[] bytes)
    {
        _appendix.Position = _appendix.Length;
        _appendix.Write(bytes);
        return Length - bytes.Length;
    }

    public override int Read(Span<byte> buffer)
    {
        bool isInFile = Position < _fileLength;
        Stream part = isInFile ? _file : _appendix;
        part.Position = isInFile ? Position : Position - _fileLength;
        int count = part.ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false);
        Position += count;

        // A sound file is never read past its end.
        return count > 0 || buffer.IsEmpty ? count : throw new EndOfStreamException();
    }

    public override int ReadByte()
    {
        byte value = 0;
        ReadExactly(new Span<byte>(ref value));
        return value;
    }

    public override Task<int> ReadAsync(byte[] buffer, int offset, int count, CancellationToken cancellationToken) =>
        Task.FromResult(Read(buffer, offset, count));

    public override ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default) => new(Read(buffer.Span));

    protected override void Dispose(bool disposing)
    {
        _file.Dispose();
        _appendix.Dispose();
        base.Dispose(disposing);
    }
}
