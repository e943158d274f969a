using System.Text.Json.Nodes;

namespace SparkMl;

/// <summary>The training rows of a <see cref="KnnRegressor" />.</summary>
public sealed partial class KnnRegressorModel : RegressorModel
{
    private readonly TrainingRows _rows;
    private readonly double[] _labels;

    internal KnnRegressorModel(KnnRegressor parameters, TrainingRows rows, double[] labels)
        : base(parameters, Field.Vector(parameters.FeaturesCol, rows.Width))
    {
        _rows = rows;
        _labels = labels;
    }

    /// <inheritdoc />
    public override JsonObject Describe() => base.Describe().With("rows", _rows.Count).With("length", _rows.Width);

    internal static KnnRegressorModel Load(KnnRegressor parameters, StateReader state)
    {
        var rows = TrainingRows.Read(state, parameters);
        return new KnnRegressorModel(parameters, rows, state.GetArray<double>("labels", rows.Count));
    }

    /// <inheritdoc />
    protected override void SaveLearned(StateWriter state) =>
        _rows.Save(state).AddArray<double>("labels", _labels);

    /// <inheritdoc />
    protected override void Prepare(Cpu cpu) => _rows.BuildIndex(cpu);

    /// <inheritdoc />
    protected override double Predict(StageRow row)
    {
        NeighborSearcher found = _rows.Search(row);
        return MeanLabel(found.Rows, found.Distances);
    }

    /// <inheritdoc />
    protected override void Predict(Partition inputs, double[] predictions, Cpu cpu)
    {
        Neighbors found = _rows.Search(inputs, cpu);
        for (int row = 0; row < predictions.Length; row++)
        {
            predictions[row] = MeanLabel(found.RowsOf(row), found.DistancesOf(row));
        }
    }

    private double MeanLabel(ReadOnlySpan<int> neighbors, ReadOnlySpan<double> distances)
    {
        double sum = 0;
        double total = 0;
        for (int i = 0; i < neighbors.Length; i++)
        {
            double weight = Parameters.Weights.Of(distances, i);
            sum += weight * _labels[neighbors[i]];
            total += weight;
        }

        return sum / total;
    }
}
