namespace SparkMl.Cluster;

/// <summary>One driver's share of one worker.</summary>
[Alias("sparkml.worker")]
internal interface IWorkerGrain : IGrainWithStringKey
{
    /// <summary>Extends the driver's lease, and tells where the grain lives and what cache budget and threads it has there.</summary>
    [Alias("renew")]
    Task<(SiloAddress Silo, long CacheBytes, int Threads)> Renew();

    [Alias("open")]
    Task<SiloAddress> Open(Guid session);

    [Alias("post")]
    Task Post(Guid session, Packet piece);

    /// <summary>What the session has for the driver. Waits a moment if there is nothing.</summary>
    [Alias("poll")]
    Task<Packet[]> Poll(Guid session);

    /// <summary>Returns once the session's tasks have stopped.</summary>
    [Alias("close")]
    Task Close(Guid session);

    /// <summary>Ends the lease, and with it all sessions and caches.</summary>
    [Alias("release")]
    Task Release();
}

internal static class WorkerCalls
{
    public static async Task Send(this IWorkerGrain worker, Guid session, Packet message)
    {
        foreach (Packet piece in message.Pieces())
        {
            await worker.Post(session, piece).ConfigureAwait(false);
        }
    }

    /// <summary>Lets a call go unawaited where the lease makes up for its failure.</summary>
    public static void BestEffort(this Task call) => call.Ignore();
}
