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
}
