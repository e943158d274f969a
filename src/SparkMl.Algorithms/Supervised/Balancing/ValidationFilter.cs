namespace SparkMl;

/// <summary>Keeps the rows that a column flags for validation, or else the others.</summary>
internal sealed partial class ValidationFilter(string flagCol, bool keepsFlagged) : RowTransformer([Field.Number(flagCol)], [])
{
    public override string Name => "validation-filter";

    protected override bool SkipsRows => true;

    protected override bool Keeps(StageRow row) => row.GetNumber(0) == 0 ? !keepsFlagged : keepsFlagged;

    protected override void Map(StageRow row)
    {
    }

    protected override IReadOnlyList<Column> Map(Partition inputs, Cpu cpu) => [];
}
