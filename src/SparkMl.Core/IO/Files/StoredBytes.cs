using Microsoft.Win32.SafeHandles;

namespace SparkMl.IO;

/// <summary>The bytes of a file as stored, with a position of their own, so that streams can share a handle.</summary>
/// <remarks>
/// <see cref="System.IO.Compression.GZipStream" /> takes a cut file for a whole one. So gzip data is followed here by one zero byte:
/// a decompressor that has finished stops at it, and one that asks for yet more has not finished.
/// </remarks>
internal sealed class StoredBytes(SafeFileHandle handle, bool ownsHandle, bool isGzip) : Stream
{
    private bool _padded;

    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    public override long Length => throw new NotSupportedException();

    public override long Position { get; set; }

    public override int Read(Span<byte> buffer)
    {
        int count = RandomAccess.Read(handle, buffer, Position);
        Position += count;
        if (count > 0 || !isGzip || buffer.IsEmpty)
        {
            return count;
        }

        buffer[0] = _padded ? throw new InvalidDataException("The gzip data ends early.") : (byte)0;
        _padded = true;
        return 1;
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override void Flush()
    {
    }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        if (disposing && ownsHandle)
        {
            handle.Dispose();
        }

        base.Dispose(disposing);
    }
}
