using System.Runtime.CompilerServices;
using System.Text.Json.Nodes;

namespace SparkMl;

/// <summary>The training rows of a <see cref="KnnClassifier" />. A class's probability is its share of the votes.</summary>
public sealed partial class KnnClassifierModel : ClassifierModel
{
    private readonly TrainingRows _rows;

    internal KnnClassifierModel(KnnClassifier parameters, TrainingRows rows)
        : base(parameters, [Field.Vector(parameters.FeaturesCol, rows.Width)], rows.Classes!) => _rows = rows;

    /// <inheritdoc />
    public override JsonObject Describe() =>
        base.Describe().With("rows", _rows.Count).With("length", _rows.Width);

    internal static KnnClassifierModel Load(KnnClassifier parameters, StateReader state) =>
        new(parameters, TrainingRows.Read(state, parameters, RowLabels.Classes));

    /// <inheritdoc />
    protected override void SaveLearned(StateWriter state) => _rows.Save(state);

    /// <inheritdoc />
    protected override void Prepare(Cpu cpu) => _rows.Prepare(cpu);

    /// <inheritdoc />
    protected override void Score(StageRow row, Span<double> scores) => Vote(_rows.Search(row), scores);

    /// <inheritdoc />
    protected override void Score(Partition inputs, double[] scores, Cpu cpu)
    {
        INearestOfRows found = _rows.Search(inputs, cpu);
        for (int row = 0; row < inputs.RowCount; row++)
        {
            Vote(found.Of(row), scores.AsSpan(row * Classes.Count, Classes.Count));
        }
    }

    [MethodImpl(Simd.Hot)]
    private void Vote(Nearest neighbors, Span<double> shares)
    {
        shares.Clear();
        double total = 0;
        for (int i = 0; i < neighbors.Distances.Length; i++)
        {
            double weight = Parameters.Weights.Of(neighbors.Distances, i) * neighbors.WeightOf(i);
            shares[(int)neighbors.ValueOf(i)] += weight;
            total += weight;
        }

        foreach (ref double share in shares)
        {
            share /= total;
        }
    }
}
