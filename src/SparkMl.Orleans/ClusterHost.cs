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
        .Configure<ClusterOptions>(cluster =>
        {
            cluster.ClusterId = Name;
            cluster.ServiceId = Name;
        }));

    /// <summary>Reads <c>redis://[USER:PASSWORD@]HOST:PORT[/DATABASE]</c>, or the client's own form with options after commas.</summary>
    public static ConfigurationOptions Redis(string connection)
    {
        bool isUrl = connection.StartsWith(RedisScheme, StringComparison.Ordinal);
        if (!isUrl || connection.Contains(',', StringComparison.Ordinal) || !Uri.TryCreate(connection, UriKind.Absolute, out Uri? url))
        {
            return ConfigurationOptions.Parse(isUrl ? connection[RedisScheme.Length..] : connection);
        }

        string[] login = Array.ConvertAll(url.UserInfo.Split(':', 2), Uri.UnescapeDataString);
        return new ConfigurationOptions
        {
            EndPoints = { url.Authority },
            User = login is [{ Length: > 0 } user, _] ? user : null,
            Password = login[^1] is { Length: > 0 } password ? password : null,
            DefaultDatabase = int.TryParse(url.AbsolutePath.AsSpan(1), CultureInfo.InvariantCulture, out int database) ? database : null,
        };
    }

    /// <summary>Why a call failed. The message of a timeout would list the whole request.</summary>
    public static string Explain(Exception error) => error is TimeoutException ? "It did not answer in time." : error.Message;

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

    public static async Task<IHost> Start(IHostBuilder builder, string failure, TimeSpan? limit, CancellationToken cancellation)
    {
        IHost host = builder.Build();
        try
        {
            await host.StartAsync(cancellation).WaitAsync(limit ?? Timeout.InfiniteTimeSpan, cancellation).ConfigureAwait(false);
            return host;
        }
        catch (Exception error)
        {
            // A host that is still starting would hold up its disposal.
            Task.Run(host.Dispose, CancellationToken.None).Ignore();
            cancellation.ThrowIfCancellationRequested();
            throw new ClusterException($"{failure}: {Explain(error.GetBaseException())}", error);
        }
    }

    // The default lifetime would take Ctrl+C away from the program.
    private sealed class NoSignals : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
