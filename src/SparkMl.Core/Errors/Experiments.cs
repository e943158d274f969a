namespace SparkMl;

/// <summary>The diagnostics that a user of API which may still change must suppress.</summary>
internal static class Experiments
{
    public const string Kernels = "SPARKML001";
}
