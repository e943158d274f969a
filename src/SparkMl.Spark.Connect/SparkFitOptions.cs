using SparkMl.Persistence;

namespace SparkMl.Spark;

/// <summary>How a fit runs on Spark's executors.</summary>
public sealed record SparkFitOptions
{
    /// <summary>
    /// How many of Spark's task slots it takes, all at once. By default it takes one for each partition of the rows, up to all there are.
    /// </summary>
    public int? Workers { get; init; }

    /// <summary>How long to wait for that many slots to be free; by default a minute.</summary>
    public TimeSpan SlotTimeout { get; init; } = TimeSpan.FromMinutes(1);

    /// <summary>The most memory in which a worker keeps rows. By default the workers on a machine share a third of its memory.</summary>
    public long? CacheBytes { get; init; }

    /// <summary>Only the rows that meet this count, as with <see cref="Frame.Where(Expr)" />. The runners decide that, not Spark.</summary>
    public Expr? Where { get; init; }

    /// <summary>Rows in which any of these columns is missing are left out, as by <see cref="Frame.DropMissing" />.</summary>
    public IReadOnlyList<string> DropMissing { get; init; } = [];

    /// <summary>What loads the model when it comes back. It must have any stage of your own, as the runner must.</summary>
    public Registry Registry { get; init; } = Registry.BuiltIn;

    /// <summary>Is told how many rows were fitted on.</summary>
    public Action<long>? Counted { get; init; }

    internal void Check()
    {
        if (Workers < 1)
        {
            throw new ParameterException($"Workers must be at least 1, not {Workers}.");
        }

        if (CacheBytes < 0)
        {
            throw new ParameterException($"CacheBytes must be at least 0, not {CacheBytes}.");
        }

        if (SlotTimeout <= TimeSpan.Zero && SlotTimeout != Timeout.InfiniteTimeSpan)
        {
            throw new ParameterException($"SlotTimeout must be above 0, not {Display.Number(SlotTimeout.TotalSeconds)} s.");
        }
    }
}
