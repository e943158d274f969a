namespace SparkMl;

/// <summary>What one worker did for a job. The local engine is one worker, called <c>local</c>.</summary>
/// <param name="Name">Its address.</param>
/// <param name="Tasks">How many times it ran a task on a partition.</param>
/// <param name="Busy">The time that its threads spent on those, added up.</param>
public sealed record WorkerStatistics(string Name, long Tasks, TimeSpan Busy);
