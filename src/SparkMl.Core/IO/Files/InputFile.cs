using System.Text;
using Microsoft.Win32.SafeHandles;

namespace SparkMl.IO;

/// <summary>A plain or gzip file that can be opened any number of times. A pipe is copied to a temporary file to make it so.</summary>
internal sealed class InputFile
{
    private const int SignatureLength = 4;

    private readonly string _fullPath;
    private readonly DateTime _written;
    private readonly SafeFileHandle? _copyOfPipe;

    public InputFile(string path, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        (Path, Name) = (path, Display.Printable(path));
        _fullPath = File.Exists(path) ? System.IO.Path.GetFullPath(path) : throw NotFound();
        using (var file = new FileStream(OpenHandle(), FileAccess.Read, bufferSize: 0))
        {
            _copyOfPipe = file.CanSeek ? null : CopyToTemporaryFile(file, cancellation);
            SafeFileHandle handle = _copyOfPipe ?? file.SafeFileHandle;
            (StoredLength, _written) = (RandomAccess.GetLength(handle), File.GetLastWriteTimeUtc(handle));
            Span<byte> magic = stackalloc byte[3];
            IsGzip = magic[..RandomAccess.Read(handle, magic, 0)] is [0x1f, 0x8b, 0x08];
        }

        using InputStream content = Open();
        var signature = new byte[SignatureLength];
        Signature = signature.AsSpan(0, content.Fill(signature)).ToArray();
    }

    /// <summary>The path as it was given.</summary>
    public string Path { get; }

    /// <summary>The path, for messages.</summary>
    public string Name { get; }

    /// <summary>The <c>key=value</c> folders that it lies in, within the input.</summary>
    public PartKey[] Keys { get; init; } = [];

    /// <summary>The size on disk.</summary>
    public long StoredLength { get; }

    /// <summary>The size and the time of the last change, by which another process notices a different file.</summary>
    public long[] Stamp => [StoredLength, _written.Ticks / TimeSpan.TicksPerMillisecond];

    public bool IsGzip { get; }

    public bool IsPipe => _copyOfPipe is not null;

    /// <summary>The first four bytes of the content, or as many as there are.</summary>
    public byte[] Signature { get; }

    public bool IsEmpty => Signature.Length == 0;

    /// <summary>Opens the content, turned into UTF-8 if an encoding is given.</summary>
    public InputStream Open(Encoding? encoding = null) => new(this, OpenStored(), encoding);

    public StoredBytes OpenStored()
    {
        SafeFileHandle handle = _copyOfPipe ?? OpenHandle();
        var stored = new StoredBytes(handle, ownsHandle: _copyOfPipe is null, IsGzip);
        if (RandomAccess.GetLength(handle) != StoredLength || File.GetLastWriteTimeUtc(handle) != _written)
        {
            stored.Dispose();
            throw Changed();
        }

        return stored;
    }

    public BadDataException Changed() => new($"{Name} changed while in use.");

    public BadDataException Bad(string problem, Exception? cause = null) => new($"{Name}: {problem}", cause);

    public BadDataException Bad(long line, string problem) => new($"{Place(line)}: {problem}");

    public BadDataException Bad(long line, string column, string problem) => new($"{Place(line)}, column {column}: {problem}");

    public string Place(long line) => $"{Name}, line {Display.Number(line)}";

    private static SafeFileHandle CopyToTemporaryFile(Stream pipe, CancellationToken cancellation)
    {
        string path = System.IO.Path.GetTempFileName();
        SafeFileHandle copy = File.OpenHandle(path, FileMode.Open, FileAccess.ReadWrite, FileShare.Delete);
        try
        {
            // The content lives as long as the handle, so even a killed process leaves nothing behind.
            File.Delete(path);
            var buffer = new byte[1 << 16];

            // The stream borrows the handle, which outlives it.
            using var borrowed = new SafeFileHandle(copy.DangerousGetHandle(), ownsHandle: false);
            using var file = new FileStream(borrowed, FileAccess.Write, bufferSize: 0);
            using var output = new OutputStream(file, $"a copy of the pipe to {System.IO.Path.GetTempPath()}");
            while (true)
            {
                // A read from a silent pipe cannot be interrupted, but the wait for it can.
                int count = pipe.ReadAsync(buffer, 0, buffer.Length, cancellation).WaitAsync(cancellation).GetAwaiter().GetResult();
                if (count == 0)
                {
                    return copy;
                }

                output.Write(buffer.AsSpan(0, count));
            }
        }
        catch
        {
            copy.Dispose();
            throw;
        }
    }

    private FileNotFoundException NotFound() => new($"There is no file or folder '{Name}'.", Path);

    private SafeFileHandle OpenHandle()
    {
        try
        {
            return SharedFile.OpenHandle(_fullPath);
        }
        catch (IOException error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            throw NotFound();
        }
    }
}
