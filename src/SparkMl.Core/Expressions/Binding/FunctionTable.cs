namespace SparkMl.Expressions;

/// <summary>An operator or a function: how many arguments it takes, and how it computes its result from them.</summary>
internal sealed record Function(int Least, int Most, Func<CallSite, Term> Bind)
{
    public const int Any = int.MaxValue;

    public Function(int count, Func<CallSite, Term> bind)
        : this(count, count, bind)
    {
    }

    public void CheckCount(string name, int count, Place? place)
    {
        if (count < Least || count > Most)
        {
            string range = Most == Any ? $"at least {Display.Count(Least, "argument")}"
                : Least == Most ? Display.Count(Most, "argument")
                : $"{Least} to {Most} arguments";
            throw new ParameterException($"{Display.Quote(name)} takes {range}, but has {count}.{place?.Describe()}");
        }
    }
}

/// <summary>Finds operators and functions by their names in lower case.</summary>
internal static class FunctionTable
{
    /// <exception cref="ParameterException">There is none of that name.</exception>
    public static Function Find(string name, Place? place) =>
        LogicFunctions.Find(name) ?? MathFunctions.Find(name) ?? TextFunctions.Find(name) ?? DateFunctions.Find(name)
        ?? throw new ParameterException($"The function {Display.Quote(name)} is not supported.{Hint(name)}{place?.Describe()}");

    private static string Hint(string name) => name switch
    {
        "sum" or "avg" or "mean" or "count" or "median" or "stddev" or "lag" or "lead" or "rank" or "row_number" =>
            " An expression sees one row at a time, so compute that in a query.",
        "min" or "max" => " For values of one row, there are least and greatest.",
        "rand" or "random" or "uuid" or "now" or "current_date" or "current_timestamp" => " A row must always give the same value.",
        _ => "",
    };
}
