namespace SparkMl.Compare;

/// <summary>A process could not be started, ended with an error, or gave no result.</summary>
internal sealed class BenchmarkException(string message) : Exception(message);
