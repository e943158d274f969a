namespace SparkMl.Expressions;

/// <summary>A position in the text of an expression.</summary>
internal sealed record Place(string Source, int Offset)
{
    private const int Around = 35;

    /// <summary>A sentence to add to a message, with its leading space.</summary>
    public string Describe()
    {
        int start = Source.Length > 2 * Around ? Math.Max(0, Offset - Around) : 0;
        start -= start > 0 && char.IsLowSurrogate(Source[start]) ? 1 : 0;
        string shown = Display.Printable(Source[start..], 2 * Around);
        return $" That is at position {Offset + 1} of \"{(start > 0 ? "..." : "")}{shown}\".";
    }
}
