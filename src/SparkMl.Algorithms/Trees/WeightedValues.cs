using System.Runtime.CompilerServices;
using SparkMl.Kernels;

namespace SparkMl;

/// <summary>A sample of numbers, with weights above 0 or with none.</summary>
internal sealed record WeightedValues(double[] Values, double[]? Weights)
{
    // Half of the weight counts as reached within this share, so that rounding does not choose between two middle values.
    private const double Rounding = 1e-9;

    public double Mean() => Values.Select((value, i) => value * WeightAt(i)).Sum() / (Weights?.Sum() ?? Values.Length);

    /// <summary>The lower median.</summary>
    [MethodImpl(Simd.Hot)]
    public double Median()
    {
        double[] values = [.. Values];
        if (Weights is null)
        {
            Array.Sort(values);
            return values[(values.Length - 1) / 2];
        }

        double[] weights = [.. Weights];
        Array.Sort(values, weights);
        int middle = 0;
        for (double below = weights.Sum() * (0.5 - Rounding); weights[middle] < below; middle++)
        {
            below -= weights[middle];
        }

        return values[middle];
    }

    /// <summary>The median distance of the values that differ from a centre, whatever they weigh; null if none does.</summary>
    public double? TypicalDistance(double centre)
    {
        double[] distances = Array.FindAll(Array.ConvertAll(Values, value => Math.Abs(value - centre)), distance => distance > 0);
        return distances.Length > 0 ? new WeightedValues(distances, null).Median() : null;
    }

    /// <summary>The total weight of each whole number from 0 up to a count.</summary>
    public double[] WeightOfEach(int count)
    {
        var totals = new double[count];
        for (int i = 0; i < Values.Length; i++)
        {
            totals[(int)Values[i]] += WeightAt(i);
        }

        return totals;
    }

    private double WeightAt(int i) => Weights?[i] ?? 1;
}
