using SparkMl.Kernels;

namespace SparkMl;

/// <summary>Predicts the class that wins the vote of the k nearest training rows, found exactly.</summary>
/// <remarks>Rows at equal distances go to the lower row number, and tied votes to the lowest label.</remarks>
public sealed record KnnClassifier : Classifier<KnnClassifierModel>, INeighborSearch
{
    internal const string StageName = "knn";

    /// <inheritdoc />
    public int K { get; init; } = NeighborSearch.DefaultK;

    /// <inheritdoc />
    public Distance Distance { get; init; } = Distance.Euclidean;

    /// <inheritdoc />
    public Selection Selection { get; init; } = Selection.TopK;

    /// <inheritdoc />
    public int BatchSize { get; init; } = NeighborIndex.DefaultBatchSize;

    /// <summary>How the neighbours count. The default is uniform.</summary>
    public NeighborWeights Weights { get; init; }

    /// <inheritdoc />
    public override string Name => StageName;

    internal static ParameterTable<KnnClassifier> Table { get; } = WithColumns(new ParameterTable<KnnClassifier>(new())
        .Integer("k", s => s.K, (s, v) => s with { K = v })
        .Plugin("distance", NeighborSearch.Distances, s => s.Distance, (s, v) => s with { Distance = v })
        .Choice("weights", NeighborSearch.WeightNames, s => s.Weights, (s, v) => s with { Weights = v })
        .Plugin("selection", NeighborSearch.Selections, s => s.Selection, (s, v) => s with { Selection = v })
        .Integer("batchSize", s => s.BatchSize, (s, v) => s with { BatchSize = v }));

    /// <inheritdoc />
    protected override KnnClassifierModel Train(Frame data, Job job)
    {
        Partition rows = this.Gather(Examples(data), job);
        Column labels = Labels.Require(rows, 1);
        ClassList classes = Labels.Classes(labels, LabelCol);
        return new KnnClassifierModel(this, new TrainingRows(rows.Numbers(0), this), classes, Labels.Positions(labels, classes));
    }

    private protected override void CheckParameters()
    {
        this.CheckSearch();
        Check.Defined("weights", Weights);
    }
}
