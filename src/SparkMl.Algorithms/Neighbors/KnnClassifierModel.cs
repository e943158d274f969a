using System.Runtime.CompilerServices;
using System.Text.Json.Nodes;

namespace SparkMl;

/// <summary>The training rows of a <see cref="KnnClassifier" />. A class's probability is its share of the votes.</summary>
public sealed partial class KnnClassifierModel : ClassifierModel
{
    private readonly TrainingRows _rows;
    private readonly int[] _classOfRow;

    internal KnnClassifierModel(KnnClassifier parameters, TrainingRows rows, ClassList classes, int[] classOfRow)
        : base(parameters, [Field.Vector(parameters.FeaturesCol, rows.Width)], classes)
    {
        _rows = rows;
        _classOfRow = classOfRow;
    }

    /// <inheritdoc />
    public override JsonObject Describe() =>
        base.Describe().With("rows", _rows.Count).With("length", _rows.Width);

    internal static KnnClassifierModel Load(KnnClassifier parameters, StateReader state)
    {
        var rows = TrainingRows.Read(state, parameters);
        ClassList classes = state.GetClasses("classes");
        int[] classOfRow = state.GetArray<int>("labels", rows.Count);
        return classOfRow.AsSpan().ContainsAnyExceptInRange(0, classes.Count - 1)
            ? throw state.Error("a row's label is not among the classes.")
            : new KnnClassifierModel(parameters, rows, classes, classOfRow);
    }

    /// <inheritdoc />
    protected override void SaveLearned(StateWriter state) =>
        _rows.Save(state).Add("classes", Classes).AddArray<int>("labels", _classOfRow);

    /// <inheritdoc />
    protected override void Prepare(Cpu cpu) => _rows.BuildIndex(cpu);

    /// <inheritdoc />
    protected override void Score(StageRow row, Span<double> scores)
    {
        NeighborSearcher found = _rows.Search(row);
        Vote(found.Rows, found.Distances, scores);
    }

    /// <inheritdoc />
    protected override void Score(Partition inputs, double[] scores, Cpu cpu)
    {
        Neighbors found = _rows.Search(inputs, cpu);
        for (int row = 0; row < inputs.RowCount; row++)
        {
            Vote(found.RowsOf(row), found.DistancesOf(row), scores.AsSpan(row * Classes.Count, Classes.Count));
        }
    }

    [MethodImpl(Simd.Hot)]
    private void Vote(ReadOnlySpan<int> neighbors, ReadOnlySpan<double> distances, Span<double> shares)
    {
        shares.Clear();
        double total = 0;
        for (int i = 0; i < neighbors.Length; i++)
        {
            double weight = Parameters.Weights.Of(distances, i);
            shares[_classOfRow[neighbors[i]]] += weight;
            total += weight;
        }

        foreach (ref double share in shares)
        {
            share /= total;
        }
    }
}
