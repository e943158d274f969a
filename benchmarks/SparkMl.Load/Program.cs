using System.Diagnostics;
using SparkMl.Load;

// Keeps `sparkml serve` busy with clients while its model is replaced, and fails if any request does.
const int Clients = 64;
const int WarmUpSeconds = 5;
int seconds = 60;
if (args is not [] && !(args is ["--seconds", string given] && int.TryParse(given, out seconds) && seconds >= 4))
{
    Console.Error.WriteLine("Usage: SparkMl.Load [--seconds N], where N is at least 4, and by default 60");
    return 2;
}

var customers = new Customers();
DirectoryInfo folder = Directory.CreateTempSubdirectory("sparkml-load-");
string model = Path.Combine(folder.FullName, "model.sparkml");
customers.Models[0].Save(model);

var own = new DirectoryInfo(AppContext.BaseDirectory);
string tool = Path.Combine(own.Parent!.Parent!.FullName, "SparkMl.Cli", own.Name, "sparkml.dll");
string[] call = [tool, "serve", "--model", model, "--port", "0"];
using Process server = Process.Start(new ProcessStartInfo("dotnet", call) { RedirectStandardOutput = true })!;
try
{
    string ready = await server.StandardOutput.ReadLineAsync() ?? throw new InvalidOperationException("The server did not start.");
    Client[] clients = [.. Enumerable.Range(0, Clients).Select(i => new Client(new Uri(ready.Split(' ')[^1]), customers, i))];
    using var stop = new CancellationTokenSource();
    var timing = new Stopwatch();
    Task load = Task.WhenAll(clients.Select(client => client.RunAsync(timing, stop.Token)));
    await Task.Delay(TimeSpan.FromSeconds(WarmUpSeconds));

    timing.Start();
    (List<long> memory, int swaps) = await SwapAndWatchAsync(clients[0]);
    timing.Stop();
    await stop.CancelAsync();
    await load;
    return Report(clients, timing.Elapsed, swaps, memory);
}
finally
{
    server.Kill();
    await server.WaitForExitAsync();
    folder.Delete(recursive: true);
}

// Each second, notes the server's memory, and saves the other model if the last one has been seen to answer.
async Task<(List<long> Memory, int Swaps)> SwapAndWatchAsync(Client witness)
{
    List<long> memory = [];
    int saved = 1;
    using var timer = new PeriodicTimer(TimeSpan.FromSeconds(1));
    while (memory.Count < seconds)
    {
        if (witness.Version == saved)
        {
            customers.Models[saved % customers.Models.Length].Save(model);
            saved++;
        }

        await timer.WaitForNextTickAsync();
        server.Refresh();
        memory.Add(server.WorkingSet64);
    }

    return (memory, witness.Version - 1);
}

static int Report(Client[] clients, TimeSpan elapsed, int swaps, List<long> memory)
{
    double[] times = [.. clients.SelectMany(client => client.Milliseconds).Order()];
    string[] failures = [.. clients.SelectMany(client => client.Failures)];
    IEnumerable<long> peaks = memory.Index().GroupBy(one => one.Index * 4 / memory.Count).Select(part => part.Max(one => one.Item) >> 20);
    Console.WriteLine("| Clients | Seconds | Swaps | Failed | Requests a second | Median ms | 99th percentile ms | Peak MB by quarter |");
    Console.WriteLine("| ---: | ---: | ---: | ---: | ---: | ---: | ---: | ---: |");
    Console.WriteLine(
        $"| {clients.Length} | {elapsed.TotalSeconds:F0} | {swaps} | {failures.Length} | {times.Length / elapsed.TotalSeconds:N0} " +
        $"| {times[times.Length / 2]:F1} | {times[(int)(times.Length * 0.99)]:F1} | {string.Join(" / ", peaks)} |");
    foreach (string failure in failures.Distinct().Take(5))
    {
        Console.Error.WriteLine(failure);
    }

    return failures.Length == 0 && swaps > 0 ? 0 : 1;
}
