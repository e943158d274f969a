using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace SparkMl;

/// <summary>Turns a loaded entry into the value and the weight that it adds to sums, in steps but not yet whole.</summary>
/// <param name="Origin">What is taken off its value.</param>
/// <param name="LeastWeight">The least that its row weighs.</param>
/// <param name="ValuesPerUnit">One over the values' step.</param>
/// <param name="WeightsPerUnit">One over the weights' step.</param>
internal readonly record struct RowTerms(double Origin, double LeastWeight, double ValuesPerUnit, double WeightsPerUnit)
{
    [MethodImpl(Simd.Inline)]
    public Vector128<double> Of(RowEntry entry, RowAmounts loaded, double[]? rowWeights)
    {
        double weight = rowWeights is null ? entry.Count : double.MaxNative(entry.Count * rowWeights[entry.Row], LeastWeight);
        return Vector128.Create(loaded.Value - Origin, loaded.Weight) * weight * Vector128.Create(ValuesPerUnit, WeightsPerUnit);
    }
}
