using SparkMl.Kernels;
using SparkMl.Persistence;

namespace SparkMl;

/// <summary>Makes the stages of this library loadable.</summary>
public static class BuiltInStages
{
    private static readonly Registry All = Registry.Core
        .With(VectorAssembler.StageName, VectorAssemblerModel.Read)
        .With(Pca.StageName, PcaModel.Read)
        .With(KnnClassifier.StageName, KnnClassifierModel.Read)
        .With(KnnRegressor.StageName, KnnRegressorModel.Read)
        .With(NearestNeighbors.StageName, NearestNeighborsModel.Read)
        .With(Moments.Load)
        .With(_ => new MomentsTask())
        .With(ScatterTask.Load);

    extension(Registry)
    {
        /// <summary>Every stage, task and kernel of this library. Add your own with <c>With</c>.</summary>
        public static Registry BuiltIn => All;
    }
}
