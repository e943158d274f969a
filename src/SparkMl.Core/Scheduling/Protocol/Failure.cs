using SparkMl.Persistence;

namespace SparkMl.Scheduling;

/// <summary>Carries an error to the driver. One that the input caused keeps its type, since trying again would not help.</summary>
internal static class Failure
{
    public static ReadOnlyMemory<byte> Of(Exception error)
    {
        string type = error switch
        {
            OutOfMemoryException => nameof(OutOfMemoryException),
            EngineException => nameof(EngineException),
            _ => error.GetType().Name,
        };
        string? stage = (error as SparkMlException)?.Stage;
        string message = stage is null ? error.Message : error.Message[$"{stage}: ".Length..];
        return Payload.Of(state => state.Add("type", type).Add("message", message).Add("stage", stage));
    }

    public static Exception Read(StateReader state, string worker, ITransport transport)
    {
        string message = state.GetText("message");
        Exception error = state.GetText("type") switch
        {
            nameof(BadDataException) => new BadDataException(message),
            nameof(SchemaException) => new SchemaException(message),
            nameof(ParameterException) => new ParameterException(message),
            nameof(BadModelException) => new BadModelException($"Worker {worker}: {message}"),
            nameof(JobTooLargeException) => new JobTooLargeException($"Worker {worker}: {message}"),
            nameof(EngineException) => transport.CreateError($"Worker {worker}: {message}"),
            nameof(OutOfMemoryException) => new WorkerFault($"worker {worker} ran out of memory."),
            nameof(WorkerFault) => new WorkerFault(message),
            string type => new WorkerFault($"worker {worker} failed with {type}: {message}"),
        };
        if (error is SparkMlException mistake && state.Has("stage"))
        {
            mistake.Blame(state.GetText("stage"));
        }

        return error;
    }
}

/// <summary>A worker failed or could not be reached, and another attempt may do better.</summary>
internal sealed class WorkerFault(string message, Exception? cause = null) : Exception(message, cause);
