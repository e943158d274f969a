namespace SparkMl;

/// <summary>Adds to each example the sums of earlier trees, as the offsets from which further rounds start.</summary>
internal sealed class StartScorer(TreeEnsemble trees, string outputCol)
    : RowTransformer([trees.Features], [Field.Vector(outputCol, trees.Outputs) with { Role = ColumnRole.Offset }])
{
    public override string Name => "start-scores";

    public static StartScorer Load(StateReader state) =>
        new(TreeEnsemble.Read(state, state.GetInt32("outputs"), boosted: true), state.GetText("outputCol"));

    /// <summary>The scores in a partition of examples, row after row. Empty if boosting starts from constants.</summary>
    public static double[] ScoresIn(Partition examples) =>
        examples.Schema.PositionOf(ColumnRole.Offset) is >= 0 and int column ? examples.Numbers(column).ToArray() : [];

    /// <summary>Deals those to an array for each output.</summary>
    public static void CopyByOutput(double[] scores, double[][] outputs)
    {
        for (int i = 0; i < scores.Length; i++)
        {
            outputs[i % outputs.Length][i / outputs.Length] = scores[i];
        }
    }

    protected override void SaveState(StateWriter state) => trees.Save(state).Add("outputs", trees.Outputs).Add("outputCol", outputCol);

    protected override void Map(StageRow row) => trees.Score(row, row.OutputVector(0));

    protected override IReadOnlyList<Column> Map(Partition inputs, Cpu cpu)
    {
        var sums = new double[NumericColumn.CheckedSize(inputs.RowCount, trees.Outputs)];
        trees.Score(inputs.Numbers(0), sums, cpu);
        return [NumericColumn.Of(sums, trees.Outputs)];
    }
}
