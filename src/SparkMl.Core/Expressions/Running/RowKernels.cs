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

    public static Kernel Of(Func<Value, Value> function) =>
        (result, first, _, _, rows) => Run(new RowFunction(One: function), result, first, first, first, rows);

    public static Kernel Of(Func<Value, Value, Value> function) =>
        (result, first, second, _, rows) => Run(new RowFunction(Two: function), result, first, second, second, rows);

    public static Kernel Of(Func<Value, Value, Value, Value> function) =>
        (result, first, second, third, rows) => Run(new RowFunction(Three: function), result, first, second, third, rows);

    [MethodImpl(Simd.Hot)]
    private static void Run(RowFunction function, Register result, Register first, Register second, Register third, int rows)
    {
        if (first.Coding is { } ones && second.Coding is { } twos && third.Coding is { } threes)
        {
            long capacity = (long)ones.Capacity * (function.Arity > 1 ? twos.Capacity : 1) * (function.Arity > 2 ? threes.Capacity : 1);
            result.Coding ??= Coding.For(capacity, ones.Codes.Length);
            if (result.Coding is { } coding)
            {
                coding.Apply(function, ones, twos, threes, rows);
                coding.Spread(result, rows);
                return;
            }
        }

        for (int row = 0; row < rows; row++)
        {
            Value one = first[row];
            result[row] = function.Arity == 1 ? function.Invoke(one, one, one) : function.Invoke(one, second[row], third[row]);
        }
    }
}

/// <summary>A function of one, two or three values. Its last argument stands in for those that it lacks.</summary>
internal readonly record struct RowFunction(
    Func<Value, Value>? One = null, Func<Value, Value, Value>? Two = null, Func<Value, Value, Value, Value>? Three = null)
{
    public int Arity => One is not null ? 1 : Two is not null ? 2 : 3;

    [MethodImpl(Simd.Inline)]
    public Value Invoke(Value first, Value second, Value third)
    {
        if (first.IsMissing || second.IsMissing || third.IsMissing)
        {
            return Value.Missing;
        }

        return One is not null ? One(first) : Two is not null ? Two(first, second) : Three!(first, second, third);
    }
}
