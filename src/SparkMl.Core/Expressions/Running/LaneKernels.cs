using System.Numerics;
using System.Runtime.CompilerServices;

namespace SparkMl.Expressions;

internal enum Operator
{
    Add,
    Subtract,
    Multiply,
    Divide,
    And,
    Or,
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
}

/// <summary>The commonest operations, on a vector of rows at a time.</summary>
internal static class LaneKernels
{
    private static Vector<double> Missing => new(double.NaN);

    /// <summary>Arithmetic or logic on doubles.</summary>
    public static Kernel OnNumbers(Operator operation) =>
        (result, first, second, _, rows) => Combine(operation, result.NumberLanes(rows), first.NumberLanes(rows), second.NumberLanes(rows));

    /// <summary>Sums, differences and products of longs, which wrap around.</summary>
    public static Kernel OnWholes(Operator operation) => (result, first, second, _, rows) =>
    {
        Combine(operation, result.WholeLanes(rows), first.WholeLanes(rows), second.WholeLanes(rows));
        Combine(Operator.Add, result.NumberLanes(rows), first.NumberLanes(rows), second.NumberLanes(rows));
    };

    /// <summary>Compares two registers of one type other than text.</summary>
    public static Kernel Comparing(Operator operation, SqlType type) => type.IsWhole()
        ? (result, left, right, _, rows) => Compare(operation, result, left, right, left.WholeLanes(rows), right.WholeLanes(rows))
        : (result, left, right, _, rows) => Compare(operation, result, left, right, left.NumberLanes(rows), right.NumberLanes(rows));

    [MethodImpl(Simd.Hot)]
    public static void WholesToNumbers(Register result, Register first, Register second, Register third, int rows)
    {
        Span<Vector<double>> numbers = result.NumberLanes(rows);
        ReadOnlySpan<Vector<long>> wholes = first.WholeLanes(rows);
        ReadOnlySpan<Vector<double>> gaps = first.NumberLanes(rows);
        for (int i = 0; i < numbers.Length; i++)
        {
            numbers[i] = Vector.ConvertToDouble(wholes[i]) + gaps[i];
        }
    }

    [MethodImpl(Simd.Hot)]
    public static void IsMissing(Register result, Register first, Register second, Register third, int rows)
    {
        Span<Vector<double>> flags = result.NumberLanes(rows);
        ReadOnlySpan<Vector<double>> values = first.NumberLanes(rows);
        for (int i = 0; i < flags.Length; i++)
        {
            flags[i] = Vector.IsNaN(values[i]) & Vector<double>.One;
        }
    }

    /// <summary>Takes the second register where the first is true, and else the third.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Choose(Register result, Register first, Register second, Register third, int rows)
    {
        ReadOnlySpan<Vector<double>> conditions = first.NumberLanes(rows);
        Choose(result.NumberLanes(rows), conditions, second.NumberLanes(rows), third.NumberLanes(rows));
        if (result.Wholes.Length > 0)
        {
            Choose(result.WholeLanes(rows), conditions, second.WholeLanes(rows), third.WholeLanes(rows));
        }

        for (int row = 0; row < Math.Min(rows, result.Texts.Length); row++)
        {
            result.Texts[row] = (first.Numbers[row] == 1 ? second : third)[row].Text;
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void Choose<T>(
        Span<Vector<T>> results, ReadOnlySpan<Vector<double>> conditions, Span<Vector<T>> ifTrue, Span<Vector<T>> otherwise)
    {
        for (int i = 0; i < results.Length; i++)
        {
            results[i] = Vector.ConditionalSelect(Vector.Equals(conditions[i], Vector<double>.One).As<long, T>(), ifTrue[i], otherwise[i]);
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void Combine<T>(Operator operation, Span<Vector<T>> results, Span<Vector<T>> lefts, Span<Vector<T>> rights)
    {
        Vector<T> zero = Vector<T>.Zero;
        Vector<T> one = Vector<T>.One;
        for (int i = 0; i < results.Length; i++)
        {
            Vector<T> left = lefts[i];
            Vector<T> right = rights[i];
            results[i] = operation switch
            {
                Operator.Add => left + right,
                Operator.Subtract => left - right,
                Operator.Multiply => left * right,
                Operator.Divide => Vector.ConditionalSelect(Vector.Equals(right, zero), Missing.As<double, T>(), left / right),
                Operator.And => Vector.ConditionalSelect(Vector.Equals(left, zero) | Vector.Equals(right, zero), zero, left * right),
                _ => Vector.ConditionalSelect(Vector.Equals(left, one) | Vector.Equals(right, one), one, left + right),
            };
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void Compare<T>(
        Operator operation, Register result, Register first, Register second, Span<Vector<T>> lefts, Span<Vector<T>> rights)
    {
        int rows = lefts.Length * Vector<T>.Count;
        Span<Vector<double>> flags = result.NumberLanes(rows);
        ReadOnlySpan<Vector<double>> leftGaps = first.NumberLanes(rows);
        ReadOnlySpan<Vector<double>> rightGaps = second.NumberLanes(rows);
        for (int i = 0; i < flags.Length; i++)
        {
            Vector<T> holds = operation switch
            {
                Operator.Equal => Vector.Equals(lefts[i], rights[i]),
                Operator.NotEqual => ~Vector.Equals(lefts[i], rights[i]),
                Operator.Less => Vector.LessThan(lefts[i], rights[i]),
                _ => Vector.LessThanOrEqual(lefts[i], rights[i]),
            };
            Vector<double> isMissing = Vector.IsNaN(leftGaps[i]) | Vector.IsNaN(rightGaps[i]);
            flags[i] = Vector.ConditionalSelect(isMissing, Missing, holds.As<T, double>() & Vector<double>.One);
        }
    }
}
