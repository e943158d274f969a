namespace SparkMl.Spark;

// The trees, whose tables of nodes all have one layout.
internal static partial class StageReaders
{
    [Reads("DecisionTreeClassificationModel")]
    public static Transformer ReadTreeClassifier(SparkStage stage) => TreeReader.Read(stage, stage.Configure<DecisionTreeClassifier>());

    [Reads("RandomForestClassificationModel")]
    public static Transformer ReadForestClassifier(SparkStage stage) => TreeReader.Read(stage, stage.Configure<RandomForestClassifier>());

    [Reads("GBTClassificationModel")]
    public static Transformer ReadGbtClassifier(SparkStage stage) => TreeReader.Read(stage, stage.Configure<GbtClassifier>());

    [Reads("DecisionTreeRegressionModel")]
    public static Transformer ReadTreeRegressor(SparkStage stage) => TreeReader.Read(stage, stage.Configure<DecisionTreeRegressor>());

    [Reads("RandomForestRegressionModel")]
    public static Transformer ReadForestRegressor(SparkStage stage) => TreeReader.Read(stage, stage.Configure<RandomForestRegressor>());

    [Reads("GBTRegressionModel")]
    public static Transformer ReadGbtRegressor(SparkStage stage) => TreeReader.Read(stage, stage.Configure<GbtRegressor>());
}
