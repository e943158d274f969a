using System.Net;
using System.Net.Sockets;
using System.Runtime.InteropServices;
using System.Text.Json.Nodes;
using SparkMl.AspNetCore;
using static SparkMl.EndToEnd.Tests.Shell;

namespace SparkMl.EndToEnd.Tests.Serving;

public sealed class ServeCommandTests : IDisposable
{
    private readonly TempFolder _folder = new();
    private readonly string _model;

    public ServeCommandTests() => _model = TinyModels.Save(1, _folder.PathOf("m.sparkml"));

    public void Dispose() => _folder.Dispose();

    [UnixFact]
    public async Task The_tool_serves_on_loopback_within_its_limit_and_stops_on_a_signal()
    {
        using var server = new ServerProcess("dotnet", Tool, "serve", "--model", _model, "--port", "0", "--max-request-bytes", "20");

        server.ReadyLine.Should().Match("ready: POST http://127.0.0.1:*/predict");
        (await server.Address.PostAsync("/predict", """{"x": 3}""")).Text.Should().Be("""{"prediction":1}""");
        (await server.Address.PostAsync("/predict", "[]".PadRight(21))).ShouldBeProblem(413, "*20 bytes.");
        server.Terminate().Should().Be(0);
    }

    [Fact]
    public async Task The_server_counts_requests_rows_and_reloads()
    {
        var options = new ModelServerOptions { Port = 0, Loading = new() { PollInterval = Timeout.InfiniteTimeSpan } };
        await using ModelServer server = await ModelServer.StartAsync(_model, options);
        Uri address = server.PredictUri;
        (await address.PostAsync("/predict", """[{"x": 1}, {"x": 2}, {"x": 3}]""")).Succeeded();
        TinyModels.Predicting(2, input: "y").Save(_model);
        server.Model.Reload();
        File.WriteAllText(_model, "no model");
        server.Model.Reload();

        (await address.PostAsync("/predict", """{"x": 1}""")).ShouldBeProblem(400, "*'y' is absent*", 1, "y");
        JsonNode health = (await address.GetAsync("/health")).Json;
        JsonNode document = (await address.GetAsync("/openapi.json")).Json;

        ((string?)health["status"], (int)health["version"]!).Should().Be(("Degraded", 2));
        document["components"]!["schemas"]!["Row"]!["required"]!.ToJsonString().Should().Be("""["y"]""");
        (await address.GetAsync("/metrics")).Text.Split('\n').Should().Contain(
        [
            "sparkml_requests_total{status=\"200\"} 1",
            "sparkml_requests_total{status=\"400\"} 1",
            "sparkml_rows_total 3",
            "sparkml_request_duration_seconds_bucket{le=\"+Inf\"} 2",
            "sparkml_reloads_total 1",
            "sparkml_failed_reloads_total 1",
        ]);
    }

    [Fact]
    public async Task A_request_finishes_on_its_model_through_a_reload_and_a_stop()
    {
        using var entered = new SemaphoreSlim(0);
        using var gate = new ManualResetEventSlim(initialState: true);
        var slow = new PipelineModel(new Echo(() =>
        {
            entered.Release();
            gate.Wait();
        }));
        Queue<PipelineModel> models = new([slow, TinyModels.Predicting(2)]);
        var loading = new ServedModelOptions { Loader = (_, _) => models.Dequeue(), PollInterval = Timeout.InfiniteTimeSpan };
        await using ModelServer server =
            await ModelServer.StartAsync(_model, new() { Port = 0, Loading = loading, Requests = new() { AllowAbsent = true } });
        await entered.WaitAsync();
        gate.Reset();
        Task<Reply> reply = server.PredictUri.PostAsync("/predict", """[{"id": 1}, {"id": 2}]""");
        await Task.WhenAny(entered.WaitAsync(), reply);

        File.WriteAllText(_model, "another");
        bool isReloaded = server.Model.Reload();
        Task stop = server.DisposeAsync().AsTask();
        gate.Set();
        await stop;

        isReloaded.Should().BeTrue();
        (await reply).Json.AsArray().Select(answer => (int)answer!["idOut"]!).Should().Equal(1, 2);
    }

    [Fact]
    public void What_keeps_it_from_starting_is_one_line()
    {
        using var taken = new TcpListener(IPAddress.Loopback, 0);
        taken.Start();
        int port = ((IPEndPoint)taken.LocalEndpoint).Port;

        Sparkml("serve", "--model", _model, "--port", $"{port}").ShouldFail(1, $"Cannot listen on 127.0.0.1:{port}: the port is in use.*");
        Sparkml("serve", "--model", _folder.Write("bad", "text"), "--port", "0").ShouldFail(1, "The model 'model' cannot be served. *bad*");
        Sparkml("serve", "--model", _model, "--host", "here").ShouldFail(2, "--host must be an IP address, not 'here'.*");
    }

    [Fact]
    public void The_tool_asks_for_no_framework_but_the_base_runtime() =>
        File.ReadAllText(OutputOf("SparkMl.Cli", "sparkml.runtimeconfig.json")).Should().NotContain("AspNetCore");

    [SlowFact]
    public void Without_AspNetCore_only_serve_fails()
    {
        var runtime = new DirectoryInfo(RuntimeEnvironment.GetRuntimeDirectory());
        string root = runtime.Parent!.Parent!.Parent!.FullName;
        string[] folders = [runtime.FullName, Path.Combine(root, "host")];
        string[] files = [.. folders.SelectMany(folder => Directory.GetFiles(folder, "*", SearchOption.AllDirectories))];
        foreach (string file in files.Concat(Directory.GetFiles(root, "dotnet*")))
        {
            string copy = _folder.PathOf(Path.Combine("base", Path.GetRelativePath(root, file)));
            Directory.CreateDirectory(Path.GetDirectoryName(copy)!);
            File.Copy(file, copy);
        }

        Exit Alone(params string[] args) => Run(_folder.Root, _folder.PathOf("base/dotnet"), [Tool, .. args]);

        Alone("describe", "--model", _model).Succeeded();
        Alone("serve", "--help").Succeeded();
        Alone("serve", "--model", _model, "--port", "0").ShouldFail(1, "serve needs the ASP.NET Core Runtime *");
    }

    [Fact]
    public async Task The_sample_serves_a_model()
    {
        string sample = OutputOf("ServeSparkModel", "ServeSparkModel.dll");
        using var server = new ServerProcess("dotnet", sample, "--model", _model, "--urls", "http://127.0.0.1:0");

        (await server.Address.PostAsync("/predict", """[{"x": 3}]""")).Text.Should().Be("""[{"prediction":1}]""");
    }
}
