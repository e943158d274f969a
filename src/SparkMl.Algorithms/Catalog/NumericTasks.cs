using SparkMl.Kernels;
using SparkMl.Persistence;

namespace SparkMl;

/// <summary>What fitting PCA, scalers, naive Bayes, linear models and networks sends to workers.</summary>
internal static class NumericTasks
{
    public static Registry WithNumerics(this Registry registry) => registry
        .With(ExtremeRowFilter.StageName, ExtremeRowFilter.Read)
        .With(RowSampleTask.Load)
        .With(_ => new SparseMeansTask())
        .With(Moments.Load)
        .With(Survey.Load)
        .With(NetworkProblem.Load)
        .With(SurveyTask.Load)
        .With(GradientTask.Load)
        .With(MiniBatchTask.Load)
        .With(ClassMomentsTask.Load)
        .With(ClassMoments.Load)
        .With(_ => new ExtentTask())
        .With(_ => new MomentsTask())
        .With(ScatterTask.Load);
}
