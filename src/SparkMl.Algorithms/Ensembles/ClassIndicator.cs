using SparkMl.Persistence;

namespace SparkMl;

/// <summary>Replaces a label by 1 if it is a given class, otherwise by 0.</summary>
internal sealed class ClassIndicator(Field label, ClassList classes, int position) : RowTransformer([label], [Field.Number(label.Name)])
{
    public override string Name => "class-indicator";

    public static ClassIndicator Load(StateReader state) =>
        new(state.GetField("label"), state.GetClasses("classes"), state.GetInt32("position"));

    protected override void SaveState(StateWriter state) => state.Add("label", Inputs[0]).Add("classes", classes).Add("position", position);

    protected override void Map(StageRow row)
    {
        bool isClass = classes.Numbers is { } numbers
            ? row.GetNumber(0) == numbers[position]
            : row.GetText(0) is { } text && classes.IndexOf(text) == position;
        row.SetNumber(0, isClass ? 1 : 0);
    }
}
