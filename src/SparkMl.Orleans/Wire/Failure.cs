using SparkMl.Persistence;

namespace SparkMl.Cluster;

/// <summary>Carries an error to the driver. One that the input caused keeps its type, since trying again would not help.</summary>
internal static class Failure
{
    public static ReadOnlyMemory<byte> Of(Exception error) => Payload.Of(state => state
        .Add("type", error is OutOfMemoryException ? nameof(OutOfMemoryException) : error.GetType().Name)
        .Add("message", error.Message));

    public static Exception Read(StateReader state, string worker) => (state.GetText("type"), state.GetText("message")) switch
    {
        (nameof(BadDataException), string message) => new BadDataException(message),
        (nameof(BadModelException), string message) => new BadModelException($"Worker {worker}: {message}"),
        (nameof(SchemaException), string message) => new SchemaException(message),
        (nameof(ParameterException), string message) => new ParameterException(message),
        (nameof(JobTooLargeException), string message) => new JobTooLargeException($"Worker {worker}: {message}"),
        (nameof(ClusterException), string message) => new ClusterException($"Worker {worker}: {message}"),
        (nameof(OutOfMemoryException), _) => new WorkerFault($"worker {worker} ran out of memory."),
        (string type, string message) => new WorkerFault($"worker {worker} failed with {type}: {message}"),
    };
}

/// <summary>A worker failed or could not be reached, and another attempt may do better.</summary>
internal sealed class WorkerFault(string message, Exception? cause = null) : Exception(message, cause);
