using Microsoft.Win32.SafeHandles;
using SparkMl.IO;

namespace SparkMl.Authoring;

/// <summary>Bytes that are written once and read many times: in memory up to 1 MB, and beyond that in a temporary file.</summary>
/// <remarks>The file has no name. Its content lives as long as its handle, so even a killed process leaves nothing.</remarks>
/// <param name="name">What errors call the content.</param>
public sealed class ScratchFile(string name) : IDisposable
{
    private const int MostBytesInMemory = 1 << 20;

    private MemoryStream? _start = new();
    private FileStream? _file;
    private SafeFileHandle? _handle;

    /// <summary>How many bytes it holds.</summary>
    public long Length { get; private set; }

    /// <summary>Adds bytes at the end, while nobody reads.</summary>
    /// <exception cref="IOException">The folder for temporary files is full, or cannot be written.</exception>
    public void Append(ReadOnlySpan<byte> bytes)
    {
        if (_start is not null && Length + bytes.Length > MostBytesInMemory)
        {
            MoveToDisk(_start);
        }

        if (_start is not null)
        {
            _start.Write(bytes);
        }
        else
        {
            WriteToDisk(bytes);
        }

        Length += bytes.Length;
    }

    /// <summary>A stream with a position of its own, so that many can read at once.</summary>
    public Stream OpenRead() => _start is null
        ? new BufferedStream(new Reading(_handle!))
        : new MemoryStream(_start.GetBuffer(), 0, (int)Length, writable: false);

    /// <summary>A stream that appends whatever is written to it.</summary>
    public Stream OpenWrite() => new AppendingStream(Append);

    /// <summary>Frees the disk at once. Otherwise that happens when the last reader has been collected.</summary>
    public void Dispose()
    {
        _start?.Dispose();
        _file?.Dispose();
        _handle?.Dispose();
    }

    private void MoveToDisk(MemoryStream start)
    {
        string path = Path.GetTempFileName();
        _handle = File.OpenHandle(path, FileMode.Open, FileAccess.ReadWrite, FileShare.Delete);
        File.Delete(path);

        // The stream only borrows the handle, since a reader may outlive it.
        _file = new FileStream(new SafeFileHandle(_handle.DangerousGetHandle(), ownsHandle: false), FileAccess.Write, bufferSize: 0);
        WriteToDisk(start.GetBuffer().AsSpan(0, (int)Length));
        _start = null;
    }

    private void WriteToDisk(ReadOnlySpan<byte> bytes)
    {
        using var output = new OutputStream(_file!, $"{name} to {Path.GetTempPath()}");
        output.Write(bytes);
    }

    private sealed class Reading(SafeFileHandle handle) : ReadOnlyStream
    {
        public override long Length => RandomAccess.GetLength(handle);

        public override int Read(Span<byte> buffer)
        {
            int count = RandomAccess.Read(handle, buffer, Position);
            Position += count;
            return count;
        }
    }
}
