using SparkMl.Persistence;

namespace SparkMl;

/// <summary>What evaluating and tuning send to workers.</summary>
internal static class EvaluationTasks
{
    public static Registry WithEvaluation(this Registry registry) => registry
        .With(_ => new ClassesTask())
        .With(RowHashTask.Load);
}
