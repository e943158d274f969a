namespace SparkMl.Testing;

/// <summary>A stage failed checks of the <see cref="ConformanceSuite" />. The message names each, and says what differed.</summary>
public sealed class ConformanceException(string message, Exception? cause = null) : Exception(message, cause);
