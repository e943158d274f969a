namespace SparkMl.Kernels;

/// <summary>What is known of a value in an operator. Running the operator on symbols shows whether it only grows with the gaps.</summary>
/// <param name="Form">How it depends on the operator's arguments.</param>
/// <param name="Degree">If the gap grows by a factor, then it and all that it was made of grow by this power of that at most.</param>
/// <param name="Bits">At a gap of 1, they are 0 or within 2^±Bits. It is also at least the number of roundings that add up in it.</param>
/// <param name="HasFractions">Whether it may be other than whole where the gap is whole.</param>
/// <param name="Value">Its value, if that was given.</param>
internal readonly record struct Symbol(Form Form, double Degree = 0, double Bits = 0, bool HasFractions = false, double? Value = null)
    : IOperand<Symbol>
{
    public static Symbol Constant(double value) => value >= 0
        ? new Symbol(Form.Rising, Degree: 0, Bits: value == 0 ? 0 : 1 + Math.Abs(Math.Log2(value)), !double.IsInteger(value), value)
        : default;

    public static Symbol operator +(Symbol a, Symbol b) => Join(a, b, Form.Summed);

    public static Symbol operator -(Symbol a, Symbol b) => (a.Form, b.Form) switch
    {
        (Form.Query, Form.Row) => new Symbol(Form.Difference, Degree: 1),
        (Form.Row, Form.Query) => new Symbol(Form.Opposite, Degree: 1),
        _ => default,
    };

    public static Symbol operator *(Symbol a, Symbol b)
    {
        Form form = (a.Form, b.Form) switch
        {
            (Form.Rising, Form.Rising) or (Form.Difference, Form.Difference) or (Form.Opposite, Form.Opposite) => Form.Rising,
            (Form.Rising, Form.Difference or Form.Opposite) => b.Form,
            (Form.Difference or Form.Opposite, Form.Rising) => a.Form,
            _ => Form.Unknown,
        };
        return new Symbol(form, a.Degree + b.Degree, a.Bits + b.Bits + 1, a.HasFractions || b.HasFractions);
    }

    public static Symbol operator /(Symbol a, Symbol b) => b.Value > 0 ? (a * b) with { HasFractions = true } : default;

    public static Symbol Abs(Symbol a) =>
        a.Form is Form.Difference or Form.Opposite or Form.Rising ? a with { Form = Form.Rising } : default;

    public static Symbol Sqrt(Symbol a) =>
        a.Form == Form.Rising ? new Symbol(Form.Rising, a.Degree, a.Bits + 1, HasFractions: true) : default;

    public static Symbol Min(Symbol a, Symbol b) => Join(a, b, Form.Unknown);

    public static Symbol Max(Symbol a, Symbol b) => Join(a, b, Form.Largest);

    public static Symbol IfLess(Symbol a, Symbol b, Symbol ifLess, Symbol otherwise) => default;

    private static Symbol Join(Symbol a, Symbol b, Form withTotal)
    {
        Form form = (a.Form, b.Form) switch
        {
            (Form.Rising, Form.Rising) => Form.Rising,
            (Form.Total, Form.Rising) or (Form.Rising, Form.Total) => withTotal,
            _ => Form.Unknown,
        };
        return new Symbol(form, Math.Max(a.Degree, b.Degree), Math.Max(a.Bits, b.Bits) + 1, a.HasFractions || b.HasFractions);
    }
}

/// <summary>How a <see cref="Symbol" /> depends on the arguments of <see cref="IDistanceOperator.Add" />.</summary>
internal enum Form
{
    Unknown,
    Total,
    Query,
    Row,

    /// <summary>A rising value with the sign of a - b.</summary>
    Difference,

    /// <summary>A rising value with the sign of b - a.</summary>
    Opposite,

    /// <summary>A function of the gap |a - b| that is never negative and never falls.</summary>
    Rising,

    /// <summary>The total plus a rising value.</summary>
    Summed,

    /// <summary>The larger of the total and a rising value.</summary>
    Largest,
}
