using SparkMl.Persistence;

namespace SparkMl;

/// <summary>What a search of a graph sends to workers.</summary>
internal static class GraphTasks
{
    public static Registry WithGraphs(this Registry registry) => registry
        .With(EdgeBlock.Load)
        .With(EdgeRecipe.Load)
        .With(Offers.Load)
        .With(RegionPlan.Load)
        .With(RegionTask.Load)
        .With(SampleEdgesTask.Load);
}
