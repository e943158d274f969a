using System.Diagnostics;

namespace SparkMl.Compare;

/// <summary>Our side on one table, as a user would write it: the raw columns through the featurizer and the stage.</summary>
internal sealed class OurFolds(QualityTable table, Workspace workspace)
{
    private static readonly string[] FoldColumns = [.. Enumerable.Range(0, FoldResult.Repeats).Select(repeat => $"fold{repeat}")];

    private readonly Partition _rows = Frame.ReadCsv(table.PathIn(workspace), new ReadOptions { Header = true }).Collect();

    public QualityTable Table => table;

    public int RowCount => _rows.RowCount;

    /// <summary>Fits and scores on one thread. The folds of the second repeat follow those of the first.</summary>
    public FoldResult Run(int fold, string changes)
    {
        double[] folds = _rows.Numbers(FoldColumns[fold / FoldResult.Folds]).ToArray();
        ILookup<bool, int> byHeldOut = Enumerable.Range(0, RowCount).ToLookup(row => folds[row] == fold % FoldResult.Folds);
        Frame Part(bool isHeldOut) => Frame.From(_rows.Take([.. byHeldOut[isHeldOut]])).Drop(FoldColumns);

        var job = new Job { Engine = new LocalEngine(threads: 1), Warn = null };
        var pipeline = new Pipeline(Featurizer(), BoostSpec.Create(table.HasClasses, changes));
        Frame train = Part(isHeldOut: false);
        var clock = Stopwatch.StartNew();
        PipelineModel model = pipeline.Fit(train, job);
        double seconds = clock.Elapsed.TotalSeconds;

        Frame scored = model.Transform(Part(isHeldOut: true));
        double loss = table.HasClasses ? scored.EvaluateClassifier(job: job).LogLoss!.Value : scored.EvaluateRegressor(job: job).Mse;
        int treesPerRound = model.Stages[^1] is ClassifierModel { Classes.Count: > 2 } classifier ? classifier.Classes.Count : 1;
        return new FoldResult(loss, seconds, (double)((ITreeModel)model.Stages[^1]).NumTrees / treesPerRound);
    }

    // Set by text, since the first release, which this is also built against, has no such property.
    private Estimator Featurizer() => table.Codes.Length == 0
        ? new TableFeaturizer()
        : StageSpec.Set(new TableFeaturizer(), "categorical", string.Join('/', table.Codes));
}
