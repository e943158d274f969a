using System.Threading.Channels;

namespace SparkMl.Cluster;

/// <summary>What waits for the driver to fetch it. It is bounded, so a slow driver slows the worker and does not fill its memory.</summary>
/// <remarks>A call costs as much as many small results do, so results wait a little for others to travel with.</remarks>
internal sealed class Outbox
{
    private const int Capacity = 8;
    private const int BytesWorthACall = 1 << 19;
    private static readonly TimeSpan Patience = TimeSpan.FromMilliseconds(250);

    private readonly Channel<Packet[]> _batches = Channel.CreateBounded<Packet[]>(Capacity);
    private readonly Lock _putting = new();
    private readonly List<Packet> _filling = [];

    public void Put(Packet message, CancellationToken cancellation)
    {
        lock (_putting)
        {
            foreach (Packet piece in message.Pieces())
            {
                _filling.Add(piece);
                if (piece.Cargo != Cargo.Result || _filling.Sum(waiting => waiting.Bytes.Length) >= BytesWorthACall)
                {
                    _batches.Writer.WriteAsync(TakeFilling(), cancellation).AsTask().GetAwaiter().GetResult();
                }
            }
        }
    }

    public async Task<Packet[]> Take()
    {
        using var patience = new CancellationTokenSource(Patience);
        Task waiting = _batches.Reader.WaitToReadAsync(patience.Token).AsTask();
        await waiting.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return _batches.Reader.TryRead(out Packet[]? batch) ? batch : TakeUnfinished();
    }

    private Packet[] TakeUnfinished()
    {
        if (!_putting.TryEnter())
        {
            return [];
        }

        // A batch that was finished meanwhile must go first.
        Packet[] pieces = _batches.Reader.TryRead(out Packet[]? batch) ? batch : TakeFilling();
        _putting.Exit();
        return pieces;
    }

    private Packet[] TakeFilling()
    {
        Packet[] pieces = [.. _filling];
        _filling.Clear();
        return pieces;
    }
}
