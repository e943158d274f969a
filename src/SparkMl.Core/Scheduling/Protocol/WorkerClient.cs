namespace SparkMl.Scheduling;

/// <summary>Calls one session on one worker, for the driver or for another worker.</summary>
internal sealed class WorkerClient(WorkerCall call, string address, string name, Guid session)
{
    private const int MostSends = 3;

    /// <summary>Sends packets in order, in as few requests as their size allows, and returns the reply to the last.</summary>
    /// <exception cref="WorkerFault">The worker cannot be reached.</exception>
    public async Task<List<Packet>> SendAsync(params IEnumerable<Packet> packets)
    {
        List<Packet> batch = [];
        int bytes = 0;
        foreach (Packet piece in packets.SelectMany(packet => packet.Pieces()))
        {
            if (bytes + piece.Bytes.Length > Packet.MaxPieceBytes)
            {
                await CallAsync(batch).ConfigureAwait(false);
                batch.Clear();
                bytes = 0;
            }

            batch.Add(piece);
            bytes += piece.Bytes.Length;
        }

        return await CallAsync(batch).ConfigureAwait(false);
    }

    private async Task<List<Packet>> CallAsync(List<Packet> batch)
    {
        ReadOnlyMemory<byte> request = PacketBatch.Encode(session, batch);
        for (int sends = 1; ; sends++)
        {
            try
            {
                return PacketBatch.Decode(await call(address, request).ConfigureAwait(false)).Packets;
            }
            catch (TimeoutException) when (sends < MostSends)
            {
                // Whether the request or only its reply was lost, it is safe to send again.
            }
            catch (Exception error)
            {
                // The message of a timeout may list the whole request.
                string cause = error is TimeoutException ? "It did not answer in time." : error.Message;
                throw new WorkerFault($"worker {name} could not be reached: {cause}", error);
            }
        }
    }
}
