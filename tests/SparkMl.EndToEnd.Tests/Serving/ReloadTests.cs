using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using SparkMl.AspNetCore;
using SparkMl.IO;

namespace SparkMl.EndToEnd.Tests.Serving;

public sealed class ReloadTests : IDisposable
{
    private readonly TempFolder _folder = new();
    private readonly Warnings _warnings = new();
    private ServiceProvider? _services;

    private string ModelPath => _folder.PathOf("m.sparkml");

    public void Dispose()
    {
        _services?.Dispose();
        _warnings.Dispose();
        _folder.Dispose();
    }

    [Fact]
    public async Task A_service_does_not_start_without_its_model()
    {
        _services = new ServiceCollection().AddSparkMlModel("m", ModelPath).BuildServiceProvider();

        await FluentActions.Awaiting(StartAsync).Should().ThrowAsync<BadModelException>()
            .WithMessage("The model 'm' cannot be served. The model file *m.sparkml does not exist.");
    }

    [Fact]
    public async Task A_bad_file_leaves_the_old_model_and_is_reported_once()
    {
        ServedModel model = Serve(TinyModels.Save(1, ModelPath));
        HealthCheckService health = _services!.GetRequiredService<HealthCheckService>();
        File.WriteAllBytes(ModelPath, File.ReadAllBytes(ModelPath)[..200]);

        (model.Reload(), model.Reload(), Predict(model)).Should().Be((false, false, 1));
        _warnings.Lines.Should().ContainSingle().Which.Should().Match("The model 'm' stays at version 1. *m.sparkml*");
        (await health.CheckHealthAsync()).Entries["sparkml:m"].Status.Should().Be(HealthStatus.Degraded);

        TinyModels.Save(2, ModelPath);

        (model.Reload(), model.Reload(), Predict(model), model.Current.Version).Should().Be((true, false, 2, 2));
        (await health.CheckHealthAsync()).Status.Should().Be(HealthStatus.Healthy);
    }

    [Fact]
    public void A_file_may_go_away_and_come_back()
    {
        ServedModel model = Serve(TinyModels.Save(1, ModelPath));
        File.Move(ModelPath, _folder.PathOf("away"));

        (model.Reload(), model.Reload(), Predict(model)).Should().Be((false, false, 1));
        _warnings.Lines.Should().ContainSingle().Which.Should().EndWith("does not exist.");

        File.Move(_folder.PathOf("away"), ModelPath);

        (model.Reload(), model.Problem).Should().Be((false, null));
    }

    [Fact]
    public void A_file_of_the_same_length_and_time_is_still_noticed()
    {
        var epoch = new DateTime(2000, 1, 1, 0, 0, 0, DateTimeKind.Utc);
        File.SetLastWriteTimeUtc(_folder.Write("m.sparkml", "1"), epoch);
        ServedModel model = Serve(ModelPath, new() { Loader = LoadNumber });
        File.SetLastWriteTimeUtc(_folder.Write("next", "2"), epoch);
        File.Move(_folder.PathOf("next"), ModelPath, overwrite: true);

        (model.Reload(), Predict(model)).Should().Be((true, 2));
    }

    [LinuxFact]
    public void A_link_that_is_swapped_further_up_the_path_is_followed()
    {
        TinyModels.Save(1, _folder.PathOf("v1/m.sparkml"));
        TinyModels.Save(2, _folder.PathOf("v2/m.sparkml"));
        Directory.CreateSymbolicLink(_folder.PathOf("..data"), "v1");
        File.CreateSymbolicLink(ModelPath, "..data/m.sparkml");
        ServedModel model = Serve(ModelPath);
        Directory.Delete(_folder.PathOf("..data"));
        Directory.CreateSymbolicLink(_folder.PathOf("..data"), "v2");

        (model.Reload(), Predict(model)).Should().Be((true, 2));
    }

    [Fact]
    public void A_model_in_a_store_follows_its_version_and_outlasts_a_failure()
    {
        var store = new OneFileStore { Content = File.ReadAllBytes(TinyModels.Save(1, ModelPath)), Version = "a" };
        Files.Register("served", store);
        ServedModel model = Serve("served://models/m.sparkml");
        store.Content = null;
        store.Version = "b";

        (model.Reload(), model.Reload(), model.Problem).Should().Be((false, false, "The store is busy."));
        _warnings.Lines.Should().ContainSingle();

        store.Content = File.ReadAllBytes(TinyModels.Save(2, ModelPath));

        (model.Reload(), Predict(model)).Should().Be((true, 2));
    }

    [Fact]
    public async Task Polling_notices_a_change_deep_in_a_folder()
    {
        _folder.Write("spark/stages/0/data", "1");
        var options = new ServedModelOptions
        {
            Loader = (path, cancellation) => LoadNumber(Path.Combine(path, "stages/0/data"), cancellation),
            PollInterval = TimeSpan.FromMilliseconds(5),
        };
        ServedModel model = Serve(_folder.PathOf("spark"), options);
        await StartAsync();
        _folder.Write("spark/stages/0/data", "20");

        SpinWait.SpinUntil(() => Predict(model) == 20, TimeSpan.FromMinutes(1)).Should().BeTrue();
        await _services!.GetServices<IHostedService>().Last().StopAsync(default);
    }

    [Fact]
    public void A_new_model_has_scored_a_row_before_it_is_served()
    {
        ServedModel? model = null;
        List<int?> versionsInService = [];
        model = Serve(_folder.Write("m.sparkml", "1"), new() { Loader = (_, _) => new PipelineModel(new Echo(Note)) });
        _folder.Write("m.sparkml", "2");

        model.Reload();

        versionsInService.Should().Equal(null, 1);
        void Note() => versionsInService.Add(model?.Current.Version);
    }

    [Fact]
    public void A_replaced_model_works_while_it_is_held_and_is_then_freed()
    {
        ServedModel model = Serve(TinyModels.Save(1, ModelPath));

        WeakReference old = ReplaceWhileHeld(model);
        GC.Collect();

        old.IsAlive.Should().BeFalse();
        Predict(model).Should().Be(2);
    }

    [Fact]
    public void A_typed_predictor_follows_reloads_and_a_model_that_does_not_suit_it_is_bad()
    {
        _services = new ServiceCollection()
            .AddSparkMlModel("m", TinyModels.Save(1, ModelPath))
            .AddSparkMlPredictor<Reading, Estimate>("m")
            .BuildServiceProvider();
        ServedModel model = _services.GetSparkMlModel("m");
        ServedPredictor<Reading, Estimate> predictor = _services.GetRequiredService<ServedPredictor<Reading, Estimate>>();
        predictor.Predict(new Reading(5)).Should().Be(new Estimate(1));

        TinyModels.Predicting(2, input: "depth").Save(ModelPath);

        (model.Reload(), predictor.Predict(new Reading(5))).Should().Be((false, new Estimate(1)));
        model.Problem.Should().Contain("depth");

        TinyModels.Save(3, ModelPath);

        (model.Reload(), predictor.Predict(new Reading(5))).Should().Be((true, new Estimate(3)));
    }

    [Fact]
    public async Task A_service_does_not_start_with_types_that_do_not_suit_its_model()
    {
        _services = new ServiceCollection()
            .AddSparkMlModel("m", TinyModels.Save(1, ModelPath))
            .AddSparkMlPredictor<Estimate, Estimate>("m")
            .BuildServiceProvider();

        await FluentActions.Awaiting(StartAsync).Should().ThrowAsync<BadModelException>()
            .WithMessage("The model 'm' cannot be served.*'x'*");
    }

    private static double Predict(ServedModel model) => model.Current.Predictor.Predict([1.0]);

    private static PipelineModel LoadNumber(string path, CancellationToken cancellation) =>
        TinyModels.Predicting(int.Parse(File.ReadAllText(path), provider: null));

    [MethodImpl(MethodImplOptions.NoInlining)]
    private WeakReference ReplaceWhileHeld(ServedModel model)
    {
        LoadedModel held = model.Current;
        TinyModels.Save(2, ModelPath);
        (model.Reload(), held.Predictor.Predict([1.0])).Should().Be((true, 1));
        return new WeakReference(held.Model.Stages[^1]);
    }

    private ServedModel Serve(string path, ServedModelOptions? options = null)
    {
        _services = new ServiceCollection()
            .AddLogging(logging => logging.AddProvider(_warnings))
            .AddSparkMlModel("m", path, options)
            .BuildServiceProvider();
        ServedModel model = _services.GetRequiredKeyedService<ServedModel>("m");
        model.Current.Version.Should().Be(1);
        return model;
    }

    private Task StartAsync() => Task.WhenAll(_services!.GetServices<IHostedService>().Select(service => service.StartAsync(default)));

    private sealed record Reading(double X);

    private sealed record Estimate(double Prediction);

    private sealed class Warnings : ILoggerProvider, ILogger
    {
        public ConcurrentQueue<string> Lines { get; } = new();

        public ILogger CreateLogger(string categoryName) => this;

        public bool IsEnabled(LogLevel logLevel) => logLevel >= LogLevel.Warning;

        public IDisposable? BeginScope<TState>(TState state)
            where TState : notnull => null;

        public void Log<TState>(
            LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter) =>
            Lines.Enqueue(formatter(state, exception));

        public void Dispose()
        {
        }
    }

    /// <summary>A store whose file has neither a length nor a time, and cannot be read while it has no content.</summary>
    private sealed class OneFileStore : FileSystem
    {
        public byte[]? Content { get; set; }

        public string? Version { get; set; }

        public override bool IsRemote => true;

        public override FileEntry Find(string path) => new(path, IsFolder: false) { Version = Version };

        public override Stream OpenRead(string path) => new MemoryStream(Content ?? throw new IOException("The store is busy."));

        public override IEnumerable<FileEntry> List(string folder) => [];

        public override void Write(string path, Action<Stream> write, CancellationToken cancellation) => throw new NotSupportedException();

        public override void Delete(string path) => throw new NotSupportedException();
    }
}
