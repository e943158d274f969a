using System.CommandLine;
using System.Net;
using System.Runtime.CompilerServices;
using Microsoft.Extensions.Logging;
using SparkMl.AspNetCore;

namespace SparkMl.Cli;

/// <summary><c>sparkml serve</c></summary>
internal sealed class ServeCommand : Command
{
    public const string Word = "serve";

    private const int MostRequestBytes = 1 << 30;
    private const int SecondsPerDay = 24 * 3600;

    private readonly ModelOptions _model = new();
    private readonly ThresholdOption _threshold = new();
    private readonly Option<int?> _port =
        Declare.Count("--port", $"The port, or 0 for any free one; by default {ModelServerOptions.DefaultPort}.", 0, ushort.MaxValue);
    private readonly Option<string> _host = Declare.Text("--host", "IP", "The address to bind; by default loopback.");
    private readonly Option<int?> _maxBytes = Declare.Count(
        "--max-request-bytes", $"The largest request; by default {ModelEndpointOptions.DefaultMaxRequestBytes}.", 1, MostRequestBytes);
    private readonly Option<int?> _maxRows =
        Declare.Count("--max-rows", $"The most rows in a request; by default {ModelEndpointOptions.DefaultMaxRows}.", 1, int.MaxValue);
    private readonly Option<bool> _allowAbsent =
        Declare.Flag("--allow-absent", "Take an input that a row leaves out as missing, and refuse unknown fields instead.");
    private readonly Option<int?> _poll =
        Declare.Count("--poll", "Seconds between looks at the model, or 0 for none; by default 1, and 10 in a store.", 0, SecondsPerDay);

    public ServeCommand()
        : base(Word, "Answer POST /predict with a model's predictions, and reload it when it changes, until stopped.") =>
        Array.ForEach<Option>([.. _model.All, .. _threshold.All, _port, _host, _maxBytes, _maxRows, _allowAbsent, _poll], Add);

    public void Execute(ParseResult call, Terminal terminal, CancellationToken cancellation)
    {
        if (!AspNetCoreContext.IsAvailable)
        {
            throw new FileNotFoundException(
                $"serve needs the ASP.NET Core Runtime {Environment.Version.Major}, which is not installed beside this .NET. " +
                "Get it from https://dotnet.microsoft.com/download.");
        }

        Serve(call, terminal, cancellation);
    }

    private static IPAddress ParseHost(string? text) => text switch
    {
        null or "localhost" => IPAddress.Loopback,
        _ when IPAddress.TryParse(text, out IPAddress? address) => address,
        _ => throw new UsageException($"--host must be an IP address, not {Display.Quote(text)}."),
    };

    // Compiling it loads the server's library, which no other command may pay for.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Serve(ParseResult call, Terminal terminal, CancellationToken cancellation)
    {
        using ILoggerFactory logging = TerminalLog.Create(terminal, level: null);
        var options = new ModelServerOptions
        {
            Address = ParseHost(call.GetValue(_host)),
            Port = call.GetValue(_port) ?? ModelServerOptions.DefaultPort,
            Loading = new ServedModelOptions
            {
                Loader = (_, token) => _threshold.Apply(_model.Load(call, new Job { Cancellation = token }), call),
                PollInterval = call.GetValue(_poll) switch
                {
                    null => null,
                    0 => Timeout.InfiniteTimeSpan,
                    int seconds => TimeSpan.FromSeconds(seconds),
                },
            },
            Requests = new ModelEndpointOptions
            {
                MaxRequestBytes = call.GetValue(_maxBytes) ?? ModelEndpointOptions.DefaultMaxRequestBytes,
                MaxRows = call.GetValue(_maxRows) ?? ModelEndpointOptions.DefaultMaxRows,
                AllowAbsent = call.GetValue(_allowAbsent),
            },
            Logging = logging,
        };
        ModelServer server = ModelServer.StartAsync(call.GetRequiredValue(_model.Path), options, cancellation).GetAwaiter().GetResult();
        try
        {
            if (!IPAddress.IsLoopback(options.Address))
            {
                terminal.Report("warning", "The server has neither TLS nor authentication, so whoever reaches it can use the model.");
            }

            terminal.Print($"ready: POST {server.PredictUri}");
            cancellation.WaitHandle.WaitOne();
        }
        finally
        {
            server.DisposeAsync().AsTask().GetAwaiter().GetResult();
        }
    }
}
