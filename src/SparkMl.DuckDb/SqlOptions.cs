namespace SparkMl.DuckDb;

/// <summary>How DuckDB runs a query.</summary>
public sealed record SqlOptions
{
    /// <summary>
    /// Whether every run gives the same rows in the same order, as by default. Joins, sorts and windows then get one thread.
    /// Otherwise they get all, and the order, the choice among ties and the last digits of sums may vary.
    /// </summary>
    public bool Repeatable { get; init; } = true;

    /// <summary>The memory beyond which DuckDB works in temporary files; by default a third of what the process may use.</summary>
    public long? MemoryBytes
    {
        get;
        init => field = value is null or > 0 ? value : throw new ParameterException($"{nameof(MemoryBytes)} must be above 0.");
    }
}
