namespace SparkMl.Scheduling;

/// <summary>The workers could not be reached, refused a job, or kept failing a task.</summary>
public class EngineException(string message, Exception? cause = null) : SparkMlException(message, cause);
