namespace SparkMl;

/// <summary>Replaces a label by 1 if it is a given class, otherwise by 0.</summary>
internal sealed partial class ClassIndicator(Field label, ClassList classes, int position)
    : RowTransformer([label], [Field.Number(label.Name)])
{
    public override string Name => "class-indicator";

    protected override void Map(StageRow row)
    {
        bool isClass = classes.Numbers is { } numbers
            ? row.GetNumber(0) == numbers[position]
            : row.GetText(0) is { } text && classes.IndexOf(text) == position;
        row.SetNumber(0, isClass ? 1 : 0);
    }
}
