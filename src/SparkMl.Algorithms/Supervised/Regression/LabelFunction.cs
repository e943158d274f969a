namespace SparkMl;

/// <summary>The arithmetic of a <see cref="LabelTransform" />.</summary>
/// <param name="Name">The function, as a spec writes it.</param>
/// <param name="Domain">The labels that it takes, in words.</param>
/// <param name="Apply">Gives no finite number outside the domain.</param>
/// <param name="Undo">Never falls as its argument rises.</param>
internal sealed record LabelFunction(string Name, string Domain, Func<double, double> Apply, Func<double, double> Undo)
{
    private static readonly LabelFunction Log1p = new("log1p", "above -1", Logarithms.OfOnePlus, Logarithms.ExpMinusOne);
    private static readonly LabelFunction Log = new("log", "above 0", Math.Log, Math.Exp);
    private static readonly LabelFunction Sqrt = new("sqrt", "of at least 0", Math.Sqrt, root => root < 0 ? 0 : root * root);

    /// <summary>Null for <see cref="LabelTransform.None" />.</summary>
    public static LabelFunction? Of(LabelTransform transform) => transform switch
    {
        LabelTransform.Log1p => Log1p,
        LabelTransform.Log => Log,
        LabelTransform.Sqrt => Sqrt,
        _ => null,
    };

    /// <summary>What a column becomes, as in <c>log1p(price)</c>.</summary>
    public string Applied(string column) => $"{Name}({column})";
}
