using System.Net;
using Microsoft.Extensions.Logging;

namespace SparkMl.AspNetCore;

/// <summary>Where a <see cref="ModelServer" /> listens, and how it loads and answers.</summary>
public sealed record ModelServerOptions
{
    /// <summary>The port unless another is set.</summary>
    public const int DefaultPort = 5080;

    /// <summary>The address to bind; by default loopback. The server has neither TLS nor authentication.</summary>
    public IPAddress Address { get; init; } = IPAddress.Loopback;

    /// <summary>The port, or 0 for any free one.</summary>
    public int Port { get; init; } = DefaultPort;

    /// <summary>How the model is loaded and reloaded.</summary>
    public ServedModelOptions Loading { get; init; } = new();

    /// <summary>What a request may hold.</summary>
    public ModelEndpointOptions Requests { get; init; } = new();

    /// <summary>Where it logs; by default nowhere.</summary>
    public ILoggerFactory? Logging { get; init; }
}
