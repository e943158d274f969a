using System.Runtime.InteropServices;
using System.Text;
using System.Threading.Channels;

namespace SparkMl.Spark;

/// <summary>Reads ahead on a thread of its own, so that a batch is whatever arrived while the last one was scored.</summary>
internal static class ArrivingLines
{
    private const int ReadBytes = 1 << 16;
    private const int ReadsAhead = 64;

    public static IEnumerable<string[]> Batches(Stream input, CancellationToken cancellation)
    {
        var arrived = Channel.CreateBounded<ReadOnlyMemory<byte>>(ReadsAhead);
        new Thread(() => Pump(input, arrived.Writer)) { IsBackground = true, Name = "SparkMl input" }.UnsafeStart();
        try
        {
            List<byte> pending = [];
            while (arrived.Reader.WaitToReadAsync(cancellation).AsTask().GetAwaiter().GetResult())
            {
                for (int reads = 0; reads < ReadsAhead && arrived.Reader.TryRead(out ReadOnlyMemory<byte> bytes); reads++)
                {
                    pending.AddRange(bytes.Span);
                }

                if (pending.LastIndexOf(Lines.Feed) is >= 0 and int end)
                {
                    yield return Split(pending, end);
                    pending.RemoveRange(0, end + 1);
                }

                if (pending.Count > ReadLimits.RowBytes)
                {
                    throw new BadDataException($"A row is longer than the limit of {Display.Count(ReadLimits.RowBytes, "byte")}.");
                }
            }

            if (pending.Count > 0)
            {
                yield return Split(pending, pending.Count);
            }
        }
        finally
        {
            arrived.Writer.TryComplete();
        }
    }

    private static string[] Split(List<byte> bytes, int length) =>
        Encoding.UTF8.GetString(CollectionsMarshal.AsSpan(bytes)[..length]).Split('\n');

    private static void Pump(Stream input, ChannelWriter<ReadOnlyMemory<byte>> arrived)
    {
        try
        {
            var buffer = new byte[ReadBytes];
            for (int count = input.Read(buffer); count > 0; count = input.Read(buffer))
            {
                arrived.WriteAsync(buffer.AsSpan(0, count).ToArray()).AsTask().GetAwaiter().GetResult();
            }

            arrived.TryComplete();
        }
        catch (Exception error)
        {
            arrived.TryComplete(error);
        }
    }
}
