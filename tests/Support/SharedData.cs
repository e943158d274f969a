namespace SparkMl.Testing;

/// <summary>Finds the real data sets, which are not in the repository.</summary>
internal static class SharedData
{
    private static readonly string? Root = Environment.GetEnvironmentVariable("SPARKML_SHARED");

    public static string? SkipReason => string.IsNullOrEmpty(Root) ? "SPARKML_SHARED is not set." : null;

    public static string PathOf(string relative) => Path.GetFullPath(Path.Combine(Root!, relative));
}

/// <summary>A test on real data, skipped without it.</summary>
public sealed class SharedFactAttribute : FactAttribute
{
    public SharedFactAttribute(bool isSlow = false) => Skip = SharedData.SkipReason ?? (isSlow ? SlowFactAttribute.SkipReason : null);
}

/// <summary>A theory on real data, skipped without it.</summary>
public sealed class SharedTheoryAttribute : TheoryAttribute
{
    public SharedTheoryAttribute(bool isSlow = false) => Skip = SharedData.SkipReason ?? (isSlow ? SlowFactAttribute.SkipReason : null);
}
