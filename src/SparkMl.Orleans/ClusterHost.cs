using System.Globalization;
using System.Net;
using System.Net.Sockets;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Configuration;
using Orleans.Serialization;
using StackExchange.Redis;

namespace SparkMl.Cluster;

/// <summary>What the hosts of workers and of drivers have in common.</summary>
internal static class ClusterHost
{
    public const string Name = "sparkml";
    public const string RedisScheme = "redis://";

    public static IHostBuilder Builder() => new HostBuilder().ConfigureServices(services => services
        .AddSingleton<IHostLifetime, NoSignals>()
        .AddSerializer(serializer => serializer.AddAssembly(typeof(ClusterHost).Assembly))
        .Configure<ClusterOptions>(cluster => cluster.ClusterId = cluster.ServiceId = Name));

    public static ConfigurationOptions Redis(string connection) =>
        ConfigurationOptions.Parse(connection.StartsWith(RedisScheme, StringComparison.Ordinal)
            ? connection[RedisScheme.Length..]
            : connection);

    public static IPEndPoint Resolve(string address)
    {
        int colon = address.LastIndexOf(':');
        if (colon < 1 || !ushort.TryParse(address.AsSpan(colon + 1), CultureInfo.InvariantCulture, out ushort port))
        {
            throw new ParameterException($"{Display.Quote(address)} is not an address of the form HOST:PORT.");
        }

        try
        {
            return new(Dns.GetHostAddresses(address[..colon]).MinBy(one => one.AddressFamily)!, port);
        }
        catch (Exception error) when (error is SocketException or ArgumentException)
        {
            throw new ClusterException($"The host of {Display.Quote(address)} cannot be found: {error.Message}", error);
        }
    }

    public static async Task<IHost> Start(IHostBuilder builder, string failure, CancellationToken cancellation)
    {
        IHost host = builder.Build();
        try
        {
            await host.StartAsync(cancellation).ConfigureAwait(false);
            return host;
        }
        catch (Exception error)
        {
            host.Dispose();
            cancellation.ThrowIfCancellationRequested();
            throw new ClusterException($"{failure}: {error.GetBaseException().Message}", error);
        }
    }

    // The default lifetime would take Ctrl+C away from the program.
    private sealed class NoSignals : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
