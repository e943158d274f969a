using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;

namespace SparkMl.Authoring;

/// <summary>Keeps the digits of a small x, which the framework's LogP1 and ExpM1 lose: they just add or subtract the 1.</summary>
[Experimental(Experiments.LowLevel)]
public static class Logarithms
{
    /// <summary>The natural logarithm of 1 + x, for x up to 1e300.</summary>
    [MethodImpl(Simd.Inline)]
    public static double OfOnePlus(double x) => 1 + x == 1 ? x : Math.Log(1 + x) * x / (1 + x - 1);

    /// <summary>e to the power x, less 1.</summary>
    public static double ExpMinusOne(double x)
    {
        double power = Math.Exp(x);
        if (power == 1)
        {
            return x;
        }

        return Math.Abs(x) < 1 ? (power - 1) * x / Math.Log(power) : power - 1;
    }
}
