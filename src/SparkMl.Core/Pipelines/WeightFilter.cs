using SparkMl.Kernels;
using SparkMl.Persistence;

namespace SparkMl.Authoring;

/// <summary>Skips the rows of weight 0, so that no later step can see their labels or values.</summary>
public sealed class WeightFilter : RowTransformer
{
    private WeightFilter(string weightCol)
        : base([Field.Number(weightCol)], [])
    {
    }

    /// <inheritdoc />
    public override string Name => "weight-filter";

    /// <inheritdoc />
    protected override bool SkipsRows => true;

    /// <summary>The rows that have weight. Those with a missing or negative weight stay, for the learner to refuse.</summary>
    public static Frame Apply(Frame rows, string? weightCol) => weightCol is null ? rows : new WeightFilter(weightCol).Transform(rows);

    internal static WeightFilter Load(StateReader state) => new(state.GetText("weightCol"));

    /// <inheritdoc />
    protected override void SaveState(StateWriter state) => state.Add("weightCol", Inputs[0].Name);

    /// <inheritdoc />
    protected override bool Keeps(StageRow row) => row.GetNumber(0) != 0;

    /// <inheritdoc />
    protected override void Map(StageRow row)
    {
    }

    /// <inheritdoc />
    protected override IReadOnlyList<Column> Map(Partition inputs, Cpu cpu) => [];
}
