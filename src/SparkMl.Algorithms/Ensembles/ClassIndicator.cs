namespace SparkMl;

/// <summary>Replaces a label by 1 if it is a given class, otherwise by 0.</summary>
internal sealed partial class ClassIndicator(Field label, ClassList classes, int position)
    : RowTransformer([label], [Field.Number(label.Name)])
{
    public override string Name => "class-indicator";

    protected override void Map(StageRow row) => row.SetNumber(0, classes.IndexOf(row, label) == position ? 1 : 0);

    // Only a column knows how its numbers were spelled.
    protected override IReadOnlyList<Column> Map(Partition inputs, Cpu cpu) =>
        [NumericColumn.Of(Array.ConvertAll(Labels.Positions(inputs, 0, classes), found => found == position ? 1.0 : 0.0))];
}
