using SparkMl.Persistence;

namespace SparkMl;

/// <summary>The tree stages and their tasks, by name.</summary>
internal static class TreeCatalog
{
    private static readonly OrderedDictionary<string, Lazy<IParameterTable>> All = new()
    {
        ["tree"] = new(() => TreeClassifier.WithColumns(new ParameterTable<DecisionTreeClassifier>(new()).WithTree()
            .Choice("impurity", ["gini", "entropy"], s => s.Impurity, (s, v) => s with { Impurity = v }))),
        ["forest"] = new(() => TreeClassifier.WithColumns(new ParameterTable<RandomForestClassifier>(new()).WithForest()
            .Choice("impurity", ["gini", "entropy"], s => s.Impurity, (s, v) => s with { Impurity = v }))),
        ["gbt"] = new(() => TreeClassifier.WithColumns(new ParameterTable<GbtClassifier>(new()).WithBoosting())),
        ["tree-regressor"] = new(() => TreeRegressor.WithColumns(new ParameterTable<DecisionTreeRegressor>(new()).WithTree())),
        ["forest-regressor"] = new(() => TreeRegressor.WithColumns(new ParameterTable<RandomForestRegressor>(new()).WithForest())),
        ["gbt-regressor"] = new(() => TreeRegressor.WithColumns(new ParameterTable<GbtRegressor>(new()).WithBoosting()
            .Choice("lossType", ["squared", "absolute"], s => s.LossType, (s, v) => s with { LossType = v }))),
    };

    public static IEnumerable<KeyValuePair<string, Func<IParameterTable>>> Tables =>
        All.Keys.Select(name => KeyValuePair.Create(name, () => TableOf(name)));

    public static IParameterTable TableOf(string name) => All[name].Value;

    public static Registry WithTrees(this Registry registry) => All.Keys
        .Aggregate(registry, (known, name) => known.With(name, state => Read(TableOf(name).Load(state), state)))
        .With(Binner.StageName, Binner.Read)
        .With(Census.Load)
        .With(CensusTask.Load)
        .With(TreeProblem.Load)
        .With(GrownTrees.Load)
        .With(GrowTask.Load)
        .With(HistogramTask.Load)
        .With(RowPassTask.Load)
        .With(_ => new LoadPass())
        .With(WeighPass.Load)
        .With(RoundPass.Load)
        .With(ChancePass.Load)
        .With(AddRoundTask.Load);

    private static Transformer Read(Estimator parameters, StateReader state) => parameters is TreeClassifier classifier
        ? TreeClassifierModel.Read(classifier, state)
        : TreeRegressorModel.Read((TreeRegressor)parameters, state);
}
