using System.Runtime.CompilerServices;

namespace SparkMl;

/// <summary>Keeps the digits of a small x, which the framework's LogP1 and ExpM1 lose: they just add or subtract the 1.</summary>
internal static class Logarithms
{
    [MethodImpl(Simd.Inline)]
    public static double OfOnePlus(double x) => 1 + x == 1 ? x : Math.Log(1 + x) * x / (1 + x - 1);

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
