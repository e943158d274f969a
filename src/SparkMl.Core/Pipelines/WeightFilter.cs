using SparkMl.Kernels;
using SparkMl.Persistence;

namespace SparkMl;

/// <summary>Skips the rows of weight 0, so that no later step can see their labels or values.</summary>
internal sealed class WeightFilter(string weightCol) : RowTransformer([Field.Number(weightCol)], [])
{
    public const string StageName = "weight-filter";

    public override string Name => StageName;

    protected override bool SkipsRows => true;

    /// <summary>The rows that have weight. Those with a missing or negative weight stay, for the learner to refuse.</summary>
    public static Frame Apply(Frame rows, string? weightCol) => weightCol is null ? rows : new WeightFilter(weightCol).Transform(rows);

    public static WeightFilter Read(StateReader state) => new(state.GetText("weightCol"));

    protected override void SaveState(StateWriter state) => state.Add("weightCol", weightCol);

    protected override bool Keeps(StageRow row) => row.GetNumber(0) != 0;

    protected override void Map(StageRow row)
    {
    }

    protected override IReadOnlyList<Column> Map(Partition inputs, Cpu cpu) => [];
}
