using System.Diagnostics.Metrics;
using System.Net;
using System.Net.Sockets;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Connections;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace SparkMl.AspNetCore;

/// <summary>A whole web server for one model, as <c>sparkml serve</c> runs it.</summary>
/// <remarks>
/// It answers <c>POST /predict</c>, and <c>GET</c> of <c>/health</c>, <c>/openapi.json</c> and <c>/metrics</c>. It reads no settings from
/// files or the environment, and leaves signals to the program.
/// </remarks>
public sealed class ModelServer : IAsyncDisposable
{
    private const string ModelName = "model";
    private const string Route = "/predict";

    private readonly WebApplication _app;
    private readonly MetricsPage _metrics;
    private bool _isDisposed;

    private ModelServer(string path, ModelServerOptions options)
    {
        WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(new() { ContentRootPath = AppContext.BaseDirectory });
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel =>
        {
            kestrel.Listen(options.Address, options.Port);

            // The endpoint has its own limit, which may be the higher one.
            kestrel.Limits.MaxRequestBodySize = null;
        });
        builder.Services.AddRoutingCore().AddSingleton<IHostLifetime, NoSignals>().AddSparkMlModel(ModelName, path, options.Loading);
        if (options.Logging is { } logging)
        {
            builder.Services.AddSingleton(logging);
        }

        _app = builder.Build();
        _metrics = new MetricsPage(_app.Services.GetRequiredService<IMeterFactory>());
        Model = _app.Services.GetSparkMlModel(ModelName);
        var handlers = new ModelEndpoints(Model, options.Requests);
        _app.MapPost(Route, handlers.PredictAsync);
        _app.MapGet("/openapi.json", context => handlers.DescribeAsync(context, Route));
        _app.MapGet("/health", handlers.ReportHealthAsync);
        _app.MapGet("/metrics", _metrics.SendAsync);
    }

    /// <summary>The model that it serves.</summary>
    public ServedModel Model { get; }

    /// <summary>The address of <c>/predict</c>, with the port that it got.</summary>
    public Uri PredictUri => new(_app.Urls.First() + Route);

    /// <summary>Loads the model, and returns once the server listens.</summary>
    /// <exception cref="BadModelException">The model cannot be loaded.</exception>
    /// <exception cref="IOException">The address cannot be bound.</exception>
    public static async Task<ModelServer> StartAsync(
        string path, ModelServerOptions? options = null, CancellationToken cancellation = default)
    {
        options ??= new ModelServerOptions();
        var endPoint = new IPEndPoint(options.Address, options.Port);
        var server = new ModelServer(path, options);
        try
        {
            await server.ListenAsync(endPoint, cancellation).ConfigureAwait(false);
            return server;
        }
        catch
        {
            await server.DisposeAsync().ConfigureAwait(false);
            throw;
        }
    }

    /// <summary>Stops listening, and gives the requests in flight up to 30 seconds to finish.</summary>
    public async ValueTask DisposeAsync()
    {
        if (!Interlocked.Exchange(ref _isDisposed, true))
        {
            await _app.StopAsync().ConfigureAwait(false);
            await _app.DisposeAsync().ConfigureAwait(false);
            _metrics.Dispose();
        }
    }

    private async Task ListenAsync(IPEndPoint endPoint, CancellationToken cancellation)
    {
        try
        {
            await _app.StartAsync(cancellation).ConfigureAwait(false);
        }
        catch (Exception error) when (error is SocketException or IOException)
        {
            string reason = error.InnerException is AddressInUseException ? "the port is in use" : error.Message.TrimEnd('.');
            throw new IOException($"Cannot listen on {endPoint}: {reason}.", error);
        }
    }

    private sealed class NoSignals : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
