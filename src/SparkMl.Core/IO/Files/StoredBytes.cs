using Microsoft.Win32.SafeHandles;

namespace SparkMl.IO;

/// <summary>The bytes of a file as stored, with a position of their own, so that streams can share a handle.</summary>
/// <remarks>
/// <see cref="System.IO.Compression.GZipStream" /> takes a cut file for a whole one. So gzip data is followed here by one zero byte:
/// a decompressor that has finished stops at it, and one that asks for yet more has not finished.
/// </remarks>
internal sealed class StoredBytes(SafeFileHandle handle, bool ownsHandle, bool isGzip) : Stream
{
    /// <summary>Whether a decompressor has taken the whole file, and asked for more.</summary>
    public bool IsPadded { get; private set; }

    /// <summary>Where the latest read started.</summary>
    public long LastRead { get; private set; }

    /// <summary>From here on, each read gives one byte, so that the position shows how far a decompressor got.</summary>
    public long TrickleFrom { get; set; } = long.MaxValue;

    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    public override long Length => throw new NotSupportedException();

    public override long Position { get; set; }

    public override int Read(Span<byte> buffer)
    {
        buffer = buffer[..(int)Math.Min(buffer.Length, Math.Max(1, TrickleFrom - Position))];
        int count = RandomAccess.Read(handle, buffer, Position);
        LastRead = Position;
        Position += count;
        if (count > 0 || !isGzip || buffer.IsEmpty)
        {
            return count;
        }

        buffer[0] = IsPadded ? throw new InvalidDataException("The gzip data ends early.") : (byte)0;
        IsPadded = true;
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
