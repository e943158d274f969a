using System.Text.Json.Nodes;

namespace SparkMl;

/// <summary>The training rows of a <see cref="NearestNeighbors" /> search.</summary>
public sealed partial class NearestNeighborsModel : StageModel
{
    private readonly TrainingRows _rows;

    internal NearestNeighborsModel(NearestNeighbors parameters, TrainingRows rows)
        : base(parameters, [Field.Vector(parameters.FeaturesCol, rows.Width)], parameters.Answers) => _rows = rows;

    /// <inheritdoc />
    public override JsonObject Describe() =>
        base.Describe().With("rows", _rows.Count).With("length", _rows.Width);

    internal static NearestNeighborsModel Load(NearestNeighbors parameters, StateReader state) =>
        new(parameters, TrainingRows.Read(state, parameters));

    /// <inheritdoc />
    protected override void SaveLearned(StateWriter state) => _rows.Save(state);

    /// <inheritdoc />
    protected override void Prepare(Cpu cpu) => _rows.BuildIndex(cpu);

    /// <inheritdoc />
    protected override void Map(StageRow row)
    {
        NeighborSearcher found = _rows.Search(row);
        Widen(found.Rows, row.OutputVector(0));
        found.Distances.CopyTo(row.OutputVector(1));
    }

    /// <inheritdoc />
    protected override IReadOnlyList<Column> Map(Partition inputs, Cpu cpu)
    {
        Neighbors found = _rows.Search(inputs, cpu);
        var neighbors = new double[inputs.RowCount * found.K];
        var distances = new double[neighbors.Length];
        for (int row = 0; row < inputs.RowCount; row++)
        {
            Widen(found.RowsOf(row), neighbors.AsSpan(row * found.K));
            found.DistancesOf(row).CopyTo(distances.AsSpan(row * found.K));
        }

        return [NumericColumn.Of(neighbors, found.K), NumericColumn.Of(distances, found.K)];
    }

    private static void Widen(ReadOnlySpan<int> rows, Span<double> numbers)
    {
        for (int i = 0; i < rows.Length; i++)
        {
            numbers[i] = rows[i];
        }
    }
}
