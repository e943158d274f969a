using SparkMl.Persistence;

namespace SparkMl;

/// <summary>Makes the stages of this library loadable.</summary>
public static class BuiltInStages
{
    private static readonly Registry All = Registry.Core
        .WithTrees()
        .WithNumerics()
        .WithGraphs()
        .WithEvaluation()
        .With(VectorAssembler.StageName, VectorAssemblerModel.Read)
        .With(Pca.StageName, PcaModel.Read)
        .With(KnnClassifier.StageName, KnnClassifierModel.Read)
        .With(KnnRegressor.StageName, KnnRegressorModel.Read)
        .With(NearestNeighbors.StageName, NearestNeighborsModel.Read)
        .With(StandardScaler.StageName, StandardScalerModel.Read)
        .With(MinMaxScaler.StageName, state => RangeScalerModel.Read(MinMaxScaler.Table.Load(state), state))
        .With(MaxAbsScaler.StageName, state => RangeScalerModel.Read(MaxAbsScaler.Table.Load(state), state))
        .With(RobustScaler.StageName, state => RangeScalerModel.Read(RobustScaler.Table.Load(state), state))
        .With(Normalizer.StageName, NormalizerModel.Read)
        .With(Binarizer.StageName, BinarizerModel.Read)
        .With(Bucketizer.StageName, BucketizerModel.Read)
        .With(VectorIndexer.StageName, VectorIndexerModel.Read)
        .With(LinearSvcModel.StageName, LinearSvcModel.Read)
        .With(KMeansModel.StageName, KMeansModel.Read)
        .With(Imputer.StageName, ImputerModel.Read)
        .With(StringIndexer.StageName, StringIndexerModel.Read)
        .With(IndexToString.StageName, IndexToStringModel.Read)
        .With(OneHotEncoder.StageName, OneHotEncoderModel.Read)
        .With(TableFeaturizer.StageName, TableFeaturizerModel.Read)
        .With(LogisticRegression.StageName, LogisticRegressionModel.Read)
        .With(LinearRegression.StageName, LinearRegressionModel.Read)
        .With(NaiveBayes.StageName, NaiveBayesModel.Read)
        .With(MultilayerPerceptronClassifier.StageName, MultilayerPerceptronModel.Read)
        .With(OneVsRest.StageName, OneVsRestModel.Read)
        .With(VotingClassifier.StageName, VotingModel.Read)
        .With(VolumeAugmenter.StageName, VolumeAugmenterModel.Read)
        .With(ClassIndicator.StageName, ClassIndicator.Read)
        .With(ShortestPaths.StageName, ShortestPathsModel.Read)
        .With(DigitCountsTask.Load)
        .With(DistinctValuesTask.Load)
        .With(_ => new MeansTask())
        .AsBuiltIn();

    extension(Registry)
    {
        /// <summary>Every stage, task and kernel of this library. Add your own with <c>With</c>.</summary>
        public static Registry BuiltIn => All;
    }
}
