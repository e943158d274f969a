using System.Globalization;
using System.Runtime.CompilerServices;

namespace SparkMl.Metrics;

internal static class Require
{
    public static void SameLength<TActual, TPredicted>(
        ReadOnlySpan<TActual> actual,
        ReadOnlySpan<TPredicted> predicted,
        [CallerArgumentExpression(nameof(predicted))] string? parameter = null)
    {
        if (actual.Length != predicted.Length)
        {
            throw new ArgumentException(
                $"Each row needs a true value and a prediction, but the lengths are {actual.Length} and {predicted.Length}.",
                parameter);
        }
    }

    public static void Weight(double weight)
    {
        if (!IsWeight(weight))
        {
            throw new ArgumentException($"The weight {Fault(weight)}", nameof(weight));
        }
    }

    public static void Weights(ReadOnlySpan<double> weights, int rows)
    {
        if (weights.Length != rows)
        {
            throw new ArgumentException($"Each row needs a weight, but the lengths are {rows} and {weights.Length}.", nameof(weights));
        }

        for (int i = 0; i < weights.Length; i++)
        {
            if (!IsWeight(weights[i]))
            {
                throw new ArgumentException($"The weight at index {i} {Fault(weights[i])}", nameof(weights));
            }
        }
    }

    private static bool IsWeight(double weight) => weight is >= 0 and < double.PositiveInfinity;

    private static string Fault(double weight)
    {
        string shown = double.IsNaN(weight) ? "missing" : weight.ToString(CultureInfo.InvariantCulture);
        return $"is {shown}; it must be a finite number that is not negative.";
    }
}
