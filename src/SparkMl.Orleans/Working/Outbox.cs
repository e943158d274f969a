using System.Threading.Channels;

namespace SparkMl.Cluster;

/// <summary>What waits for the driver to fetch it. It is bounded, so a slow driver slows the worker and does not fill its memory.</summary>
internal sealed class Outbox
{
    private const int Capacity = 16;
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(1);

    private readonly Channel<Packet> _pieces = Channel.CreateBounded<Packet>(Capacity);

    public void Put(Packet message, CancellationToken cancellation)
    {
        foreach (Packet piece in message.Pieces())
        {
            _pieces.Writer.WriteAsync(piece, cancellation).AsTask().GetAwaiter().GetResult();
        }
    }

    public async Task<Packet[]> Take()
    {
        using var patience = new CancellationTokenSource(Patience);
        Task waiting = _pieces.Reader.WaitToReadAsync(patience.Token).AsTask();
        await waiting.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        List<Packet> pieces = [];
        for (int bytes = 0; bytes < Packet.MaxBytes && _pieces.Reader.TryRead(out Packet? piece); bytes += piece.Bytes.Length)
        {
            pieces.Add(piece);
        }

        return [.. pieces];
    }
}
