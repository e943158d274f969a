using System.Net;
using System.Net.Sockets;
using Microsoft.Extensions.Hosting;
using SparkMl.Cluster;

namespace Centroids;

/// <summary>Two Orleans silos on loopback. On real machines, each would be a program that calls Worker.StartAsync once.</summary>
internal sealed class LoopbackCluster(string address, IHost first, IHost second) : IDisposable
{
    public string Address => address;

    public static async Task<LoopbackCluster> StartAsync(WorkerOptions options)
    {
        var network = new WorkerNetwork(FreePort(), FreePort());
        IHost first = await Worker.StartAsync(network, options);
        IHost second = await Worker.StartAsync(new WorkerNetwork(FreePort(), FreePort()) { Join = $"127.0.0.1:{network.Port}" }, options);
        return new LoopbackCluster($"127.0.0.1:{network.GatewayPort}", first, second);
    }

    public void Dispose()
    {
        // The first keeps the list of members, so it goes last.
        foreach (IHost worker in new[] { second, first })
        {
            worker.StopAsync().GetAwaiter().GetResult();
            worker.Dispose();
        }
    }

    private static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }
}
