namespace SparkMl;

/// <summary>Replaces the label of training rows by what a regressor is to learn. Its slot's name tells that to any message.</summary>
internal sealed partial class TransformedLabel(Field label, LabelTransform transform)
    : RowTransformer([label], [Field.Number(label.Name) with { Slots = [new Slot(LabelFunction.Of(transform)!.Applied(label.Name))] }])
{
    private readonly LabelFunction _function = LabelFunction.Of(transform)!;

    public override string Name => "label-transform";

    protected override void Map(StageRow row) => row.SetNumber(0, _function.Apply(row.GetNumber(0)));

    protected override IReadOnlyList<Column> Map(Partition inputs, Cpu cpu)
    {
        NumericColumn labels = inputs.Numbers(0);
        Labels.Require(inputs, 0, labels);
        double[] values = labels.ToArray();
        for (int row = 0; row < values.Length; row++)
        {
            double learned = _function.Apply(values[row]);
            values[row] = double.IsFinite(learned) ? learned : throw inputs.BadRow(row, OutsideDomain(values[row]));
        }

        return [NumericColumn.Of(values)];
    }

    private string OutsideDomain(double value) =>
        $"the label in column {Display.Quote(label.Name)} is {Display.Number(value)}, " +
        $"but {_function.Name} needs labels {_function.Domain}.";
}
