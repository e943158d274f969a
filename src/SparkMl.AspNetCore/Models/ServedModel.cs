using Microsoft.Extensions.Logging;
using SparkMl.IO;

namespace SparkMl.AspNetCore;

/// <summary>A model that follows its file. It is a keyed service under the name that <c>AddSparkMlModel</c> was given.</summary>
public sealed partial class ServedModel
{
    private static readonly TimeSpan LocalInterval = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan RemoteInterval = TimeSpan.FromSeconds(10);

    private readonly Lock _loading = new();
    private readonly ServedModelOptions _options;
    private readonly PredictorRecipe[] _recipes;
    private readonly ILogger _logger;
    private volatile LoadedModel? _current;
    private volatile Refusal? _refusal;
    private ModelStamp _served;
    private ModelStamp _lastSeen;

    internal ServedModel(
        string name, string path, ServedModelOptions options, PredictorRecipe[] recipes, ModelMetrics metrics, ILogger logger)
    {
        Name = name;
        Path = path;
        Metrics = metrics;
        _options = options;
        _recipes = recipes;
        _logger = logger;
    }

    /// <summary>The name under which it was added.</summary>
    public string Name { get; }

    /// <summary>Its file or folder.</summary>
    public string Path { get; }

    /// <summary>The last good model. Read it once for each request, so that a reload cannot fall between two of its rows.</summary>
    /// <exception cref="BadModelException">The service has not started yet, and the first load fails.</exception>
    public LoadedModel Current => _current ?? Start(CancellationToken.None);

    /// <summary>Why what is now at the path is not being served, or null if it is.</summary>
    public string? Problem => _refusal?.Reason;

    internal ModelMetrics Metrics { get; }

    internal TimeSpan PollInterval => _options.PollInterval ?? (Files.SystemOf(Path).IsRemote ? RemoteInterval : LocalInterval);

    /// <summary>Looks at the file now, and loads it if it has changed. A bad model only sets <see cref="Problem" />.</summary>
    /// <returns>Whether a new model is being served.</returns>
    public bool Reload(CancellationToken cancellation = default) => Look(waitsForFolder: false, cancellation);

    /// <summary>Reloads, but takes a folder only once two polls have found it the same, since its files arrive one by one.</summary>
    internal void Poll(CancellationToken cancellation) => Look(waitsForFolder: true, cancellation);

    /// <summary>Loads the first model, unless that is done.</summary>
    internal LoadedModel Start(CancellationToken cancellation)
    {
        lock (_loading)
        {
            try
            {
                return _current ?? LoadFirst(cancellation);
            }
            catch (Exception error) when (IsAboutAccess(error) || error is SparkMlException and not ParameterException)
            {
                throw new BadModelException($"The model {Display.Quote(Name)} cannot be served. {error.Message}", error);
            }
        }
    }

    internal void LogFailure(Exception error) => LogFailedRequest(Name, error.Message, error);

    // These may mend without a change to the file.
    private static bool IsAboutAccess(Exception error) => error is IOException or UnauthorizedAccessException;

    private LoadedModel LoadFirst(CancellationToken cancellation)
    {
        ModelStamp stamp = ModelStamp.Of(Path, cancellation);
        var first = new LoadedModel(_options.Load(Path, cancellation), version: 1, _recipes);
        Serve(first, stamp);
        return first;
    }

    private bool Look(bool waitsForFolder, CancellationToken cancellation)
    {
        lock (_loading)
        {
            int version = Start(cancellation).Version;
            ModelStamp? stamp = null;
            try
            {
                stamp = ModelStamp.Of(Path, cancellation);
                return IsWorthLoading(stamp.Value, waitsForFolder) && Replace(stamp.Value, version + 1, cancellation);
            }
            catch (Exception error) when (!cancellation.IsCancellationRequested)
            {
                Refuse(new Refusal(stamp, error.Message, MayPass: IsAboutAccess(error) || error is OutOfMemoryException), version);
                return false;
            }
        }
    }

    private bool IsWorthLoading(ModelStamp stamp, bool waitsForFolder)
    {
        bool isSettled = stamp == _lastSeen || !stamp.IsFolder || !waitsForFolder;
        _lastSeen = stamp;
        if (stamp == _served)
        {
            _refusal = null;
            return false;
        }

        bool isKnownToBeBad = _refusal is { MayPass: false } refusal && refusal.Stamp == stamp;
        return isSettled && !isKnownToBeBad;
    }

    private bool Replace(ModelStamp stamp, int version, CancellationToken cancellation)
    {
        var next = new LoadedModel(_options.Load(Path, cancellation), version, _recipes);

        // A file has checksums, but a folder that changed meanwhile may have given the stages of two models.
        if (stamp.IsFolder && ModelStamp.Of(Path, cancellation) != stamp)
        {
            return false;
        }

        Serve(next, stamp);
        Metrics.CountReload();
        LogReloaded(Name, version);
        return true;
    }

    private void Serve(LoadedModel model, ModelStamp stamp)
    {
        _current = model;
        _served = stamp;
        _refusal = null;
    }

    private void Refuse(Refusal refusal, int version)
    {
        bool isNew = _refusal is not { } last || last.Stamp != refusal.Stamp;
        _refusal = refusal;
        if (isNew)
        {
            Metrics.CountFailedReload();
            LogRefused(Name, version, refusal.Reason);
        }
    }

    [LoggerMessage(EventId = 1, Level = LogLevel.Information, Message = "The model '{Model}' was reloaded, and is now version {Version}.")]
    private partial void LogReloaded(string model, int version);

    [LoggerMessage(EventId = 2, Level = LogLevel.Warning, Message = "The model '{Model}' stays at version {Version}. {Reason}")]
    private partial void LogRefused(string model, int version, string reason);

    [LoggerMessage(EventId = 3, Level = LogLevel.Error, Message = "The model '{Model}' failed on a request. {Reason}")]
    private partial void LogFailedRequest(string model, string reason, Exception error);

    /// <summary>A load that failed. It has no stamp if the path could not even be looked at.</summary>
    private sealed record Refusal(ModelStamp? Stamp, string Reason, bool MayPass);
}
