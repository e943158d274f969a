using System.Text.Json.Nodes;

namespace SparkMl;

/// <summary>The training rows of a <see cref="KnnRegressor" />.</summary>
public sealed partial class KnnRegressorModel : RegressorModel
{
    private readonly TrainingRows _rows;

    internal KnnRegressorModel(KnnRegressor parameters, TrainingRows rows)
        : base(parameters, Field.Vector(parameters.FeaturesCol, rows.Width)) => _rows = rows;

    /// <inheritdoc />
    public override JsonObject Describe() => base.Describe().With("rows", _rows.Count).With("length", _rows.Width);

    internal static KnnRegressorModel Load(KnnRegressor parameters, StateReader state) =>
        new(parameters, TrainingRows.Read(state, parameters, RowLabels.Quantities));

    /// <inheritdoc />
    protected override void SaveLearned(StateWriter state) => _rows.Save(state);

    /// <inheritdoc />
    protected override void Prepare(Cpu cpu) => _rows.Prepare(cpu);

    /// <inheritdoc />
    protected override double Predict(StageRow row) => MeanLabel(_rows.Search(row));

    /// <inheritdoc />
    protected override void Predict(Partition inputs, double[] predictions, Cpu cpu)
    {
        INearestOfRows found = _rows.Search(inputs, cpu);
        for (int row = 0; row < predictions.Length; row++)
        {
            predictions[row] = MeanLabel(found.Of(row));
        }
    }

    private double MeanLabel(Nearest neighbors)
    {
        double sum = 0;
        double total = 0;
        for (int i = 0; i < neighbors.Distances.Length; i++)
        {
            double weight = Parameters.Weights.Of(neighbors.Distances, i) * neighbors.WeightOf(i);
            sum += weight * neighbors.ValueOf(i);
            total += weight;
        }

        return sum / total;
    }
}
