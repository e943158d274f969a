namespace SparkMl.IO;

/// <summary>The rest of a pipe or a stream, kept so that it can be read many times: in memory if it is short, else on disk.</summary>
internal sealed class StreamCopy
{
    private const int MostBytesInMemory = 1 << 20;

    private readonly byte[] _bytes = [];
    private readonly ScratchFile? _file;

    public StreamCopy(Stream source, CancellationToken cancellation)
    {
        using var start = new MemoryStream();
        bool hasEnded = Copy(source, start, MostBytesInMemory, cancellation);
        if (hasEnded)
        {
            _bytes = start.ToArray();
            return;
        }

        _file = ScratchFile.Of("a copy of the input", file =>
        {
            start.WriteTo(file);
            Copy(source, file, long.MaxValue, cancellation);
        });
    }

    public Stream OpenRead() => _file?.OpenRead() ?? new MemoryStream(_bytes, writable: false);

    /// <summary>Copies until the source ends, which returns true, or until enough bytes have come.</summary>
    private static bool Copy(Stream source, Stream destination, long enough, CancellationToken cancellation)
    {
        var buffer = new byte[1 << 16];
        for (long copied = 0; copied < enough;)
        {
            // A read from a silent pipe cannot be interrupted, but the wait for it can.
            int count = source.ReadAsync(buffer, 0, buffer.Length, cancellation).WaitAsync(cancellation).GetAwaiter().GetResult();
            if (count == 0)
            {
                return true;
            }

            destination.Write(buffer.AsSpan(0, count));
            copied += count;
        }

        return false;
    }
}
