using SparkMl.Kernels;

namespace SparkMl;

/// <summary>Finds each row's k nearest training rows, exactly. Rows at equal distances go to the lower row number.</summary>
public sealed record NearestNeighbors : Estimator<NearestNeighborsModel>, INeighborSearch
{
    internal const string StageName = "neighbors";

    /// <inheritdoc />
    public int K { get; init; } = NeighborSearch.DefaultK;

    /// <inheritdoc />
    public Distance Distance { get; init; } = Distance.Euclidean;

    /// <inheritdoc />
    public Selection Selection { get; init; } = Selection.TopK;

    /// <inheritdoc />
    public int BatchSize { get; init; } = NeighborIndex.DefaultBatchSize;

    /// <summary>The vector column to compare.</summary>
    public string FeaturesCol { get; init; } = ColumnNames.Features;

    /// <summary>The column that receives the neighbours' positions in the training frame, counted from 0, nearest first.</summary>
    public string NeighborsCol { get; init; } = "neighbors";

    /// <summary>The column that receives their distances.</summary>
    public string DistancesCol { get; init; } = "distances";

    /// <inheritdoc />
    public override string Name => StageName;

    internal static ParameterTable<NearestNeighbors> Table { get; } = new ParameterTable<NearestNeighbors>(new())
        .Integer("k", s => s.K, (s, v) => s with { K = v })
        .Plugin("distance", NeighborSearch.Distances, s => s.Distance, (s, v) => s with { Distance = v })
        .Plugin("selection", NeighborSearch.Selections, s => s.Selection, (s, v) => s with { Selection = v })
        .Integer("batchSize", s => s.BatchSize, (s, v) => s with { BatchSize = v })
        .Text("featuresCol", s => s.FeaturesCol, (s, v) => s with { FeaturesCol = v })
        .Text("neighborsCol", s => s.NeighborsCol, (s, v) => s with { NeighborsCol = v })
        .Text("distancesCol", s => s.DistancesCol, (s, v) => s with { DistancesCol = v });

    internal Field[] Answers => [Field.Vector(NeighborsCol, K), Field.Vector(DistancesCol, K)];

    /// <inheritdoc />
    protected override IEnumerable<Field> OutputFields(Schema input)
    {
        this.CheckSearch();
        input.Require(FeaturesCol, ColumnKind.Vector);
        return Answers;
    }

    /// <inheritdoc />
    protected override NearestNeighborsModel Train(Frame data, Job job) =>
        new(this, new TrainingRows(this.Gather(data.Select(FeaturesCol), job).Numbers(0), this));
}
