using System.Text.Json.Nodes;

namespace SparkMl;

/// <summary>Cluster centres, as Spark trains them. It predicts the number of the nearest; of several, the lowest.</summary>
public sealed class KMeansModel : RowTransformer
{
    private readonly NumericColumn _centers;
    private readonly HeldRows _rows;

    /// <summary>Makes the model from its centres, a row each.</summary>
    public KMeansModel(string featuresCol, string predictionCol, NumericColumn centers, Distance distance)
        : base([Field.Vector(featuresCol, centers.Width)], [Field.Number(predictionCol)])
    {
        ArgumentOutOfRangeException.ThrowIfZero(centers.RowCount);
        _centers = centers;
        _rows = new HeldRows(new NearestNeighbors { K = 1, Distance = distance }, centers, labels: null, weights: null, classes: null);
        Distance = distance;
    }

    /// <summary>How vectors are compared.</summary>
    public Distance Distance { get; }

    /// <summary>The centres, in the order of their numbers.</summary>
    public IReadOnlyList<IReadOnlyList<double>> ClusterCenters => [.. _centers.ToArray().Chunk(_centers.Width)];

    /// <inheritdoc />
    public override string Name => "kmeans";

    /// <inheritdoc />
    public override JsonObject Describe() => base.Describe()
        .With("parameters", new JsonObject { ["k"] = _centers.RowCount, ["distanceMeasure"] = Distance.Name })
        .With("clusterCenters", Json.List(ClusterCenters, Json.Numbers));

    internal static KMeansModel Load(StateReader state) =>
        new(state.GetText("featuresCol"), state.GetText("predictionCol"), state.GetNumbers("rows"), state.GetObject<Distance>("distance"));

    /// <inheritdoc />
    protected override void SaveState(StateWriter state) =>
        _rows.SaveVectors(state).Add("featuresCol", Inputs[0].Name).Add("predictionCol", Outputs[0].Name).Add("distance", Distance);

    /// <inheritdoc />
    protected override void Prepare(Cpu cpu) => _rows.Prepare(cpu);

    /// <inheritdoc />
    protected override void Map(StageRow row) => row.SetNumber(0, _rows.Search(row).ValueOf(0));

    /// <inheritdoc />
    protected override IReadOnlyList<Column> Map(Partition inputs, Cpu cpu)
    {
        INearestOfRows found = _rows.Search(inputs, cpu);
        return [NumericColumn.Of(Enumerable.Range(0, inputs.RowCount).Select(row => found.Of(row).ValueOf(0)).ToArray())];
    }
}
