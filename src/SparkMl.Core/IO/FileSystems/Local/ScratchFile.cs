using Microsoft.Win32.SafeHandles;

namespace SparkMl.IO;

/// <summary>A temporary file without a name. Its content lives as long as its handle, so even a killed process leaves nothing.</summary>
internal sealed class ScratchFile
{
    private readonly SafeFileHandle _handle;

    private ScratchFile(SafeFileHandle handle) => _handle = handle;

    /// <summary>Makes the file, and fills it once.</summary>
    /// <param name="name">What errors call the content.</param>
    /// <param name="write">Writes the content.</param>
    public static ScratchFile Of(string name, Action<Stream> write)
    {
        string path = Path.GetTempFileName();
        SafeFileHandle handle = File.OpenHandle(path, FileMode.Open, FileAccess.ReadWrite, FileShare.Delete);
        try
        {
            File.Delete(path);

            // The stream borrows the handle, which outlives it.
            using var borrowed = new SafeFileHandle(handle.DangerousGetHandle(), ownsHandle: false);
            using var file = new FileStream(borrowed, FileAccess.Write, bufferSize: 0);
            using var output = new OutputStream(file, $"{name} to {Path.GetTempPath()}");
            write(output);
            return new ScratchFile(handle);
        }
        catch
        {
            handle.Dispose();
            throw;
        }
    }

    /// <summary>A stream with a position of its own, so that many can read at once.</summary>
    public Stream OpenRead() => new BufferedStream(new Reading(_handle));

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
