using System.Runtime.CompilerServices;

namespace SparkMl.Expressions;

/// <summary>Applies a function of single values to the rows of a block. Where an argument is missing, so is the result.</summary>
internal static class RowKernels
{
    public static Kernel OnNumbers(Func<double, double> function) => [MethodImpl(Simd.Hot)] (result, first, _, _, rows) =>
    {
        for (int row = 0; row < rows; row++)
        {
            result.Numbers[row] = function(first.Numbers[row]);
        }
    };

    public static Kernel Of(Func<Value, Value> function) => [MethodImpl(Simd.Hot)] (result, first, _, _, rows) =>
    {
        for (int row = 0; row < rows; row++)
        {
            result[row] = double.IsNaN(first.Numbers[row]) ? Value.Missing : function(first[row]);
        }
    };

    public static Kernel Of(Func<Value, Value, Value> function) => [MethodImpl(Simd.Hot)] (result, first, second, _, rows) =>
    {
        for (int row = 0; row < rows; row++)
        {
            bool isMissing = double.IsNaN(first.Numbers[row]) || double.IsNaN(second.Numbers[row]);
            result[row] = isMissing ? Value.Missing : function(first[row], second[row]);
        }
    };

    public static Kernel Of(Func<Value, Value, Value, Value> function) => [MethodImpl(Simd.Hot)] (result, first, second, third, rows) =>
    {
        for (int row = 0; row < rows; row++)
        {
            bool isMissing = double.IsNaN(first.Numbers[row]) || double.IsNaN(second.Numbers[row]) || double.IsNaN(third.Numbers[row]);
            result[row] = isMissing ? Value.Missing : function(first[row], second[row], third[row]);
        }
    };
}
