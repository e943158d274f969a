namespace SparkMl.IO;

/// <summary>Keeps the rest of a pipe or a stream, so that it can be read many times.</summary>
internal static class StreamCopy
{
    public static ScratchFile Of(Stream source, CancellationToken cancellation) =>
        Of(buffer => Read(source, buffer, cancellation), cancellation);

    /// <summary>Keeps what a function puts into a buffer, until that is nothing.</summary>
    public static ScratchFile Of(Func<byte[], int> fill, CancellationToken cancellation)
    {
        var copy = new ScratchFile("a copy of the input");
        var buffer = new byte[1 << 16];
        try
        {
            while (fill(buffer) is > 0 and int count)
            {
                cancellation.ThrowIfCancellationRequested();
                copy.Append(buffer.AsSpan(0, count));
            }

            return copy;
        }
        catch
        {
            copy.Dispose();
            throw;
        }
    }

    // A read from a silent pipe cannot be interrupted, but the wait for it can.
    private static int Read(Stream source, byte[] buffer, CancellationToken cancellation) =>
        source.ReadAsync(buffer, 0, buffer.Length, cancellation).WaitAsync(cancellation).GetAwaiter().GetResult();
}
