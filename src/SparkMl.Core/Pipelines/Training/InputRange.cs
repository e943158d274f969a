namespace SparkMl;

/// <summary>What training saw in one input column, or in one position of a vector.</summary>
/// <param name="Low">The least value; NaN for text, and if every value was missing.</param>
/// <param name="High">The greatest value, likewise.</param>
/// <param name="MissingShare">The share of the rows in which it was missing.</param>
public readonly record struct InputRange(double Low, double High, double MissingShare)
{
    private const double LeastRatio = 10;
    private const double SpansToExtreme = 10;

    // A constant has no spread, so its own size stands in.
    private double Span => High > Low ? High - Low : Math.Max(Math.Abs(High), 1);

    /// <summary>Whether a value is further from the range than that is wide; below a positive range, also by ratio.</summary>
    internal bool IsFar(double value) =>
        value > High + Span || value < Low - Span || (Low > 0 && High > Low && value < Low / Math.Max(LeastRatio, High / Low));

    /// <summary>Whether a value is so far out that a single one deserves a warning.</summary>
    internal bool IsExtreme(double value) => value > High + (SpansToExtreme * Span) || value < Low - (SpansToExtreme * Span);
}
