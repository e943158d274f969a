namespace SparkMl;

/// <summary>Finds the class that a row has, or that a user names, as in <c>f1:rare</c>.</summary>
internal static class ClassNames
{
    /// <exception cref="BadDataException">There is no such class.</exception>
    public static int Require(this ClassList classes, string name) =>
        classes.IndexOf(name) is >= 0 and int position ? position : throw new BadDataException(classes.Lacks(name));

    /// <summary>The position of the label in a row's first input, or -1.</summary>
    public static int IndexOf(this ClassList classes, StageRow row, Field label) =>
        label.Kind == ColumnKind.Number ? classes.IndexOf(row.GetNumber(0)) : classes.IndexOf(row.GetText(0) ?? "");

    public static string Lacks(this ClassList classes, string name) =>
        $"There is no class {Display.Quote(name)} among {Display.List(classes.Names)}.";
}
