using System.Diagnostics;
using System.Globalization;

namespace SparkMl.Load;

/// <summary>Posts one row after another on a connection of its own, and checks every answer.</summary>
internal sealed class Client(Uri address, Customers customers, int firstRequest)
{
    /// <summary>How long each request took since timing began.</summary>
    public List<double> Milliseconds { get; } = [];

    public List<string> Failures { get; } = [];

    /// <summary>The newest version of the model that has answered.</summary>
    public int Version { get; private set; }

    public async Task RunAsync(Stopwatch timing, CancellationToken stop)
    {
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { Timeout = TimeSpan.FromSeconds(10) };
        for (int request = firstRequest; !stop.IsCancellationRequested; request++)
        {
            long start = Stopwatch.GetTimestamp();
            try
            {
                await PostAsync(http, request % customers.Bodies.Length);
            }
            catch (Exception error) when (error is HttpRequestException or TaskCanceledException)
            {
                Failures.Add(error.Message);
            }

            if (timing.IsRunning)
            {
                Milliseconds.Add(Stopwatch.GetElapsedTime(start).TotalMilliseconds);
            }
        }
    }

    private async Task PostAsync(HttpClient http, int request)
    {
        using var body = new ByteArrayContent(customers.Bodies[request]) { Headers = { ContentType = new("application/json") } };
        using HttpResponseMessage response = await http.PostAsync(address, body);
        response.EnsureSuccessStatusCode();
        Version = int.Parse(response.Headers.GetValues("SparkMl-Model-Version").Single(), CultureInfo.InvariantCulture);
        if (!customers.IsRight(request, Version, await response.Content.ReadAsByteArrayAsync()))
        {
            Failures.Add($"Version {Version} gave a wrong answer for row {request}.");
        }
    }
}
