namespace SparkMl;

/// <summary>The diagnostics that a user of API which may still change must suppress.</summary>
internal static class Experiments
{
    /// <summary>Kernels, and the parts of the text readers.</summary>
    public const string LowLevel = "SPARKML001";
}
