using System.Runtime.CompilerServices;

namespace SparkMl;

/// <summary>The elastic net: the sum of L1 |x| + L2 x² / 2 over the leading parameters. The rest are free.</summary>
internal sealed record Penalty(double[] L1, double[] L2)
{
    public static Penalty None { get; } = new([], []);

    /// <summary>Spark's penalty on weights that were trained on scaled features.</summary>
    /// <param name="strength">regParam.</param>
    /// <param name="l1Share">elasticNetParam.</param>
    /// <param name="factors">For each feature, what turns its trained weight into the one that is penalised.</param>
    /// <param name="outputs">How many weights in a row belong to each feature.</param>
    public static Penalty ElasticNet(double strength, double l1Share, IEnumerable<double> factors, int outputs)
    {
        double[] each = [.. factors.SelectMany(factor => Enumerable.Repeat(factor, outputs))];
        return new Penalty(
            strength * l1Share > 0 ? Array.ConvertAll(each, factor => strength * l1Share * factor) : [],
            strength * (1 - l1Share) > 0 ? Array.ConvertAll(each, factor => strength * (1 - l1Share) * factor * factor) : []);
    }

    /// <summary>Returns the whole penalty, and adds the gradient of its smooth part.</summary>
    [MethodImpl(Simd.Hot)]
    public double AddTo(double[] point, double[] gradient)
    {
        double value = 0;
        for (int i = 0; i < L2.Length; i++)
        {
            value += 0.5 * L2[i] * point[i] * point[i];
            gradient[i] += L2[i] * point[i];
        }

        for (int i = 0; i < L1.Length; i++)
        {
            value += L1[i] * Math.Abs(point[i]);
        }

        return value;
    }

    /// <summary>The gradient with the L1 part's least slope added. It is 0 exactly at a minimum.</summary>
    [MethodImpl(Simd.Hot)]
    public double[] Slope(double[] point, double[] gradient)
    {
        double[] slope = L1.Length == 0 ? gradient : [.. gradient];
        for (int i = 0; i < L1.Length; i++)
        {
            slope[i] = point[i] == 0 ? Shrink(gradient[i], L1[i]) : gradient[i] + Math.CopySign(L1[i], point[i]);
        }

        return slope;
    }

    /// <summary>Moves a value towards 0, but not past it.</summary>
    [MethodImpl(Simd.Inline)]
    public static double Shrink(double value, double amount) => Math.Abs(value) <= amount ? 0 : value - Math.CopySign(amount, value);
}
