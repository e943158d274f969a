using System.Text.Json.Nodes;
using SparkMl.Kernels;
using SparkMl.Persistence;

namespace SparkMl;

/// <summary>The training rows of a <see cref="KnnRegressor" />.</summary>
public sealed class KnnRegressorModel : RegressorModel
{
    private readonly TrainingRows _rows;
    private readonly double[] _labels;

    internal KnnRegressorModel(KnnRegressor parameters, TrainingRows rows, double[] labels)
        : base(parameters, Field.Vector(parameters.FeaturesCol, rows.Width)) => (Parameters, _rows, _labels) = (parameters, rows, labels);

    /// <summary>What it was fitted with.</summary>
    public KnnRegressor Parameters { get; }

    /// <inheritdoc />
    public override string Name => KnnRegressor.StageName;

    /// <inheritdoc />
    public override JsonObject Describe() => KnnRegressor.Table.Describe(Parameters).With("rows", _rows.Count).With("length", _rows.Width);

    internal static KnnRegressorModel Read(StateReader state)
    {
        KnnRegressor parameters = KnnRegressor.Table.Load(state);
        var rows = TrainingRows.Read(state, parameters);
        return new KnnRegressorModel(parameters, rows, state.GetArray<double>("labels", rows.Count));
    }

    /// <inheritdoc />
    protected override void SaveState(StateWriter state) =>
        _rows.Save(KnnRegressor.Table.Save(Parameters, state)).AddArray<double>("labels", _labels);

    /// <inheritdoc />
    protected override void Prepare(Cpu cpu) => _rows.BuildIndex(cpu);

    private protected override double Predict(StageRow row)
    {
        NeighborSearcher found = _rows.Search(row);
        return MeanLabel(found.Rows, found.Distances);
    }

    private protected override void Predict(Partition inputs, double[] predictions, Cpu cpu)
    {
        Neighbors found = _rows.Search(inputs, cpu);
        for (int row = 0; row < predictions.Length; row++)
        {
            predictions[row] = MeanLabel(found.RowsOf(row), found.DistancesOf(row));
        }
    }

    private double MeanLabel(ReadOnlySpan<int> neighbors, ReadOnlySpan<double> distances)
    {
        (double sum, double total) = (0, 0);
        for (int i = 0; i < neighbors.Length; i++)
        {
            double weight = Parameters.Weights.Of(distances, i);
            sum += weight * _labels[neighbors[i]];
            total += weight;
        }

        return sum / total;
    }
}
