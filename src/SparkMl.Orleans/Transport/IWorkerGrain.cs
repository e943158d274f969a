namespace SparkMl.Cluster;

/// <summary>One driver's share of one worker.</summary>
[Alias("sparkml.worker")]
internal interface IWorkerGrain : IGrainWithStringKey
{
    /// <summary>Extends the driver's lease, and tells where the grain lives and what cache budget and threads it has there.</summary>
    [Alias("renew")]
    Task<(SiloAddress Silo, long CacheBytes, int Threads)> Renew();

    /// <summary>Answers a request of the scheduler.</summary>
    [Alias("call")]
    Task<Message> Call(Message request);

    /// <summary>Ends the lease, and with it all sessions and caches.</summary>
    [Alias("release")]
    Task Release();
}

/// <summary>Bytes that Orleans need not copy before it sends them.</summary>
[GenerateSerializer, Immutable, Alias("sparkml.message")]
internal sealed record Message(ReadOnlyMemory<byte> Bytes);

/// <summary>A worker's address is the key of its grain, which names the silo that it must live on.</summary>
internal static class WorkerAddress
{
    public static string New(SiloAddress silo) => $"{Guid.NewGuid():N}{Suffix(silo)}";

    public static bool IsOn(string address, SiloAddress silo) => address.EndsWith(Suffix(silo), StringComparison.Ordinal);

    public static async Task<ReadOnlyMemory<byte>> CallWorker(this IGrainFactory grains, string address, ReadOnlyMemory<byte> request)
    {
        Message reply = await grains.GetGrain<IWorkerGrain>(address).Call(new Message(request)).ConfigureAwait(false);
        return reply.Bytes;
    }

    private static string Suffix(SiloAddress silo) => $"@{silo.ToParsableString()}";
}
