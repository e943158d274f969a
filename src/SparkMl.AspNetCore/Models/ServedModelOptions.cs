using SparkMl.Persistence;

namespace SparkMl.AspNetCore;

/// <summary>How a served model is loaded, and how often its file is looked at.</summary>
public sealed record ServedModelOptions
{
    private static readonly TimeSpan ShortestInterval = TimeSpan.FromMilliseconds(1);
    private static readonly TimeSpan LongestInterval = TimeSpan.FromDays(1);

    /// <summary>The stages that the file may hold; by default the built-in ones. A <see cref="Loader" /> does not use it.</summary>
    public Registry? Registry { get; init; }

    /// <summary>Loads the model at a path, for other formats or with checks of your own. What it throws makes the model bad.</summary>
    public Func<string, CancellationToken, PipelineModel>? Loader { get; init; }

    /// <summary>The time between looks at the file: by default a second, and ten seconds in a store.</summary>
    /// <remarks>With <see cref="Timeout.InfiniteTimeSpan" />, only <see cref="ServedModel.Reload" /> looks.</remarks>
    public TimeSpan? PollInterval
    {
        get;
        init => field = value is null || value == Timeout.InfiniteTimeSpan || (value >= ShortestInterval && value <= LongestInterval)
            ? value
            : throw new ParameterException($"{nameof(PollInterval)} must be from a millisecond to a day, or infinite, not {value}.");
    }

    internal PipelineModel Load(string path, CancellationToken cancellation) =>
        Loader is null ? PipelineModel.Load(path, Registry ?? Registry.BuiltIn, cancellation) : Loader(path, cancellation);
}
