namespace SparkMl;

/// <summary>What one worker did for a job. The local engine is one worker, called <c>local</c>.</summary>
/// <param name="Name">Its address.</param>
/// <param name="Tasks">How many times it ran a task on a partition.</param>
/// <param name="Busy">The time that its threads spent on those, added up.</param>
public sealed record WorkerStatistics(string Name, long Tasks, TimeSpan Busy);

/// <summary>A stretch of work in a job's timeline.</summary>
/// <param name="Worker">Who did it.</param>
/// <param name="Activity">What it was for, such as <c>Fitting pca</c>.</param>
/// <param name="Start">When it began, counted from the making of the statistics.</param>
/// <param name="End">When it ended.</param>
public sealed record TaskSpan(string Worker, string Activity, TimeSpan Start, TimeSpan End);
