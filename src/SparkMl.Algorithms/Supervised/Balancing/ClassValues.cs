namespace SparkMl;

/// <summary>Writes a number that depends on each row's class, times another column's if one is named. An unknown class has 1.</summary>
internal sealed partial class ClassValues(Field label, ClassList classes, double[] values, string outputCol, string? timesCol)
    : RowTransformer(timesCol is null ? [label] : [label, Field.Number(timesCol)], [Field.Number(outputCol)])
{
    public override string Name => "class-values";

    protected override void Map(StageRow row) =>
        row.SetNumber(0, ValueOf(classes.IndexOf(row, label)) * (timesCol is null ? 1 : row.GetNumber(1)));

    protected override IReadOnlyList<Column> Map(Partition inputs, Cpu cpu)
    {
        double[] numbers = Array.ConvertAll(Labels.Positions(inputs, 0, classes), ValueOf);
        if (timesCol is not null)
        {
            double[] factors = inputs.Numbers(1).ToArray();
            for (int row = 0; row < numbers.Length; row++)
            {
                numbers[row] *= factors[row];
            }
        }

        return [NumericColumn.Of(numbers)];
    }

    private double ValueOf(int position) => position < 0 ? 1 : values[position];
}
