using SparkMl.Scheduling;

namespace SparkMl.Cluster;

/// <summary>The cluster could not be reached, lost all its workers, or kept failing a task.</summary>
public sealed class ClusterException(string message, Exception? cause = null) : EngineException(message, cause);
