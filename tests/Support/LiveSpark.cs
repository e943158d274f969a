namespace SparkMl.Testing;

/// <summary>Finds the Spark that <c>.ci/spark with COMMAND</c> starts.</summary>
internal static class LiveSpark
{
    /// <summary>The xunit collection of the tests that use it. They take turns, since a fit needs all of its slots.</summary>
    public const string Collection = "Live Spark";

    /// <summary>Its <c>sc://</c> address.</summary>
    public static string Address { get; } = Environment.GetEnvironmentVariable("SPARKML_SPARK") ?? "";

    /// <summary>The Python that has its pyspark.</summary>
    public static string Python { get; } = Environment.GetEnvironmentVariable("SPARKML_SPARK_PYTHON") ?? "";

    /// <summary>A name for a table or a view that no other test has.</summary>
    public static string NewName() => $"t_{Guid.NewGuid():N}";

    public static string? SkipReason(bool isSlow, bool needsSharedData)
    {
        if (Address.Length == 0)
        {
            return "It needs the Spark of '.ci/spark with COMMAND'.";
        }

        if (isSlow && SlowFactAttribute.SkipReason is { } reason)
        {
            return reason;
        }

        return needsSharedData ? SharedData.SkipReason : null;
    }
}

/// <summary>Keeps the live Spark for one test project at a time, since each runs in a process of its own.</summary>
[CollectionDefinition(LiveSpark.Collection)]
public sealed class SparkTurn : ICollectionFixture<SparkTurn>, IDisposable
{
    private readonly FileStream? _lock = LiveSpark.Address.Length > 0 ? Await() : null;

    public void Dispose() => _lock?.Dispose();

    private static FileStream Await()
    {
        string path = Path.Combine(Path.GetTempPath(), $"sparkml-turn-{Uri.EscapeDataString(LiveSpark.Address)}");
        while (true)
        {
            try
            {
                return File.Open(path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.None);
            }
            catch (IOException) when (File.Exists(path))
            {
                Thread.Sleep(TimeSpan.FromSeconds(1));
            }
        }
    }
}

/// <summary>A test on a live Spark, skipped without one.</summary>
public sealed class SparkFactAttribute : FactAttribute
{
    /// <param name="isSlow">Whether it is left to <c>.ci/full</c>.</param>
    /// <param name="needsSharedData">Whether it also reads real data.</param>
    public SparkFactAttribute(bool isSlow = true, bool needsSharedData = false) => Skip = LiveSpark.SkipReason(isSlow, needsSharedData);
}

/// <inheritdoc cref="SparkFactAttribute" />
public sealed class SparkTheoryAttribute : TheoryAttribute
{
    /// <inheritdoc cref="SparkFactAttribute(bool, bool)" />
    public SparkTheoryAttribute(bool isSlow = true, bool needsSharedData = false) => Skip = LiveSpark.SkipReason(isSlow, needsSharedData);
}
