namespace SparkMl.Spark;

/// <summary>Makes our stages of one of Spark's. A stage with several columns becomes one stage for each.</summary>
internal delegate IEnumerable<Transformer> StageReader(SparkStage stage, Translation translation);

/// <summary>The Spark classes that can be read. A name in the metadata is only ever looked up here.</summary>
internal static class StageReaders
{
    public static StageReader? Find(SparkStage stage) => stage.BuiltInName switch
    {
        "VectorAssembler" => ColumnReaders.Assembler,
        "ImputerModel" => ColumnReaders.Imputer,
        "StringIndexerModel" => ColumnReaders.Indexer,
        "IndexToString" => ColumnReaders.Unindexer,
        "OneHotEncoderModel" => ColumnReaders.OneHot,
        "OneHotEncoder" when stage.Parameters["inputCols"] is null => ColumnReaders.OneHot,
        "Binarizer" => ColumnReaders.Binarizer,
        "Bucketizer" => ColumnReaders.Bucketizer,
        "Normalizer" => VectorReaders.Normalizer,
        "StandardScalerModel" => One(VectorReaders.Standard),
        "MinMaxScalerModel" => One(VectorReaders.MinMax),
        "MaxAbsScalerModel" => One(VectorReaders.MaxAbs),
        "RobustScalerModel" => One(VectorReaders.Robust),
        "VectorIndexerModel" => One(VectorReaders.Indexer),
        "PCAModel" => One(VectorReaders.Pca),
        "LinearRegressionModel" => One(PredictorReaders.Linear),
        "LogisticRegressionModel" => One(PredictorReaders.Logistic),
        "LinearSVCModel" => One(PredictorReaders.Svc),
        "NaiveBayesModel" => One(PredictorReaders.Bayes),
        "MultilayerPerceptronClassificationModel" => One(PredictorReaders.Perceptron),
        "KMeansModel" => One(PredictorReaders.KMeans),
        "OneVsRestModel" => PredictorReaders.OneVsRest,
        "DecisionTreeClassificationModel" => Trees("tree"),
        "RandomForestClassificationModel" => Trees("forest"),
        "GBTClassificationModel" => Trees("gbt"),
        "DecisionTreeRegressionModel" => Trees("tree-regressor"),
        "RandomForestRegressionModel" => Trees("forest-regressor"),
        "GBTRegressionModel" => Trees("gbt-regressor"),
        _ => null,
    };

    private static StageReader One(Func<SparkStage, Transformer> read) => (stage, _) => [read(stage)];

    private static StageReader Trees(string name) => One(stage => TreeReader.Read(stage, name));
}
