using System.Runtime.CompilerServices;

namespace SparkMl;

/// <summary>A sample of numbers, with weights above 0 or with none.</summary>
internal sealed record WeightedValues(double[] Values, double[]? Weights)
{
    // A share of the weight counts as reached within this share, so that rounding does not choose between two middle values.
    private const double Rounding = 1e-9;

    /// <summary>The mean, counted from one of the values, so that an offset costs no digits.</summary>
    public double Mean()
    {
        double sum = 0;
        double weight = 0;
        for (int i = 0; i < Values.Length; i++)
        {
            sum += (Values[i] - Values[0]) * WeightAt(i);
            weight += WeightAt(i);
        }

        return Values[0] + (sum / weight);
    }

    /// <summary>Those that lie no farther than a radius from a centre.</summary>
    public WeightedValues Within(double centre, double radius)
    {
        int[] kept = [.. Enumerable.Range(0, Values.Length).Where(i => Math.Abs(Values[i] - centre) <= radius)];
        return new(Array.ConvertAll(kept, i => Values[i]), Weights is null ? null : Array.ConvertAll(kept, i => Weights[i]));
    }

    /// <summary>The lower median.</summary>
    public double Median() => Quantile(0.5);

    /// <summary>The least value that has a share of the weight at or below it.</summary>
    [MethodImpl(Simd.Hot)]
    public double Quantile(double share)
    {
        double[] values = [.. Values];
        if (Weights is null)
        {
            Array.Sort(values);
            return values[Math.Max(0, (int)Math.Ceiling(values.Length * (share - Rounding)) - 1)];
        }

        double[] weights = [.. Weights];
        Array.Sort(values, weights);
        int middle = 0;
        for (double below = weights.Sum() * (share - Rounding); weights[middle] < below; middle++)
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
