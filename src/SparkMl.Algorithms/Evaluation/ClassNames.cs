namespace SparkMl;

/// <summary>Finds the class that a user names, as in <c>f1:rare</c>.</summary>
internal static class ClassNames
{
    /// <summary>The position of a class, or -1. A number may be spelled in any way.</summary>
    public static int Find(this ClassList classes, string name) =>
        classes.Numbers is not null && Vocabulary.AsNumber(name) is { } number ? classes.IndexOf(number) : classes.IndexOf(name);

    /// <summary>A list of the named class alone, of the same kind as the given list.</summary>
    public static ClassList Only(this ClassList classes, string name) =>
        classes.Numbers is not null && Vocabulary.AsNumber(name) is { } number ? new([number]) : ClassList.InAnyForm([name]);

    /// <exception cref="BadDataException">There is no such class.</exception>
    public static int Require(this ClassList classes, string name) =>
        classes.Find(name) is >= 0 and int position ? position : throw new BadDataException(classes.Lacks(name));

    public static string Lacks(this ClassList classes, string name) =>
        $"There is no class {Display.Quote(name)} among {Display.List(classes.Names)}.";
}
