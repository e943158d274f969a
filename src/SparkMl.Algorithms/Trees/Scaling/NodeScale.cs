using System.Runtime.CompilerServices;

namespace SparkMl;

/// <summary>The steps in which a node's sums count. Each row adds whole steps, and no sum reaches 2^53, so all are exact.</summary>
/// <param name="Origin">What is taken off each label.</param>
/// <param name="ValueStep">A power of two, unless its rows are packed.</param>
/// <param name="WeightStep">The same.</param>
/// <param name="Values">The steps in all values of the rows that it was chosen for, without their signs.</param>
/// <param name="Weights">The steps in all their weights.</param>
internal sealed record NodeScale(double Origin, double ValueStep, double WeightStep, double Values, double Weights)
{
    /// <summary>For sums that are exact as they are, such as counts.</summary>
    public static NodeScale Unit { get; } = new(0, 1, 1, 0, 0);

    /// <summary>The gain that the rounding of its rows alone may give.</summary>
    public double Noise { get; init; }

    /// <summary>Where categories are regularised, the squares of those rows' values per weight.</summary>
    public double Dispersion { get; init; }

    /// <summary>How far from the origin those rows lie on average.</summary>
    public double Reach => Values / Weights * (ValueStep / WeightStep);

    /// <summary>The finest step for sums up to a bound. It leaves room for each term to be rounded up.</summary>
    [MethodImpl(Simd.Inline)]
    public static double StepFor(double bound) => Math.ScaleB(1.0, Math.Clamp(Math.ILogB(bound), -949, 1023) - 51);
}
