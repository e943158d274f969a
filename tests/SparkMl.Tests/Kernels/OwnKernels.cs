namespace SparkMl.Tests;

/// <summary>Distances and selections as users write them. Each distance comes with a plain loop as its oracle.</summary>
internal static class OwnKernels
{
    public static Distance Chebyshev { get; } = new Named<LargestGap>("chebyshev");

    public static Distance Canberra { get; } = new Named<RelativeGaps>("canberra");

    /// <summary>Picks what the built-in selections pick, but the search cannot know that.</summary>
    public static Selection EveryRow { get; } = new Picking((values, positions) => Selection.TopK.SelectSmallest(values, positions));

    /// <summary>By name: the distance, the same in plain arithmetic, and whether it only grows with the gaps.</summary>
    public static Dictionary<string, (Distance Distance, Func<double[], double[], double> Plain, bool HasIndex)> All { get; } = new()
    {
        ["chebyshev"] = (Chebyshev, (a, b) => a.Zip(b, (x, y) => Math.Abs(x - y)).Max(), true),
        ["cubes"] = (new Named<Cubes>("cubes"), (a, b) => Math.Cbrt(Sum(a, b, (x, y, _) => Math.Abs(x - y) * ((x - y) * (x - y)))), true),
        ["weighted"] = (new Named<Weighted>("weighted"), (a, b) => Math.Sqrt(Sum(a, b, (x, y, i) => i % 3 * (y - x) * (y - x) / 7)), true),
        ["capped"] = (
            new Named<Capped>("capped"), (a, b) => Math.Floor(Sum(a, b, (x, y, _) => Math.Min(Math.Sqrt(Math.Abs(x - y)), 1))), true),
        ["canberra"] = (
            Canberra, (a, b) => Sum(a, b, (x, y, _) => x == 0 && y == 0 ? 0 : Math.Abs(x - y) / (Math.Abs(x) + Math.Abs(y))), false),
        ["one-sided"] = (new Named<OneSided>("one-sided"), (a, b) => Sum(a, b, (x, y, _) => Math.Max(x - y, 0)), false),
        ["plain"] = (new Measuring((a, b) => Math.Abs(a[0] - (2 * b[^1]))), (a, b) => Math.Abs(a[0] - (2 * b[^1])), false),
    };

    private static double Sum(double[] a, double[] b, Func<double, double, int, double> term)
    {
        double sum = 0;
        for (int i = 0; i < a.Length; i++)
        {
            sum += term(a[i], b[i], i);
        }

        return sum;
    }

    public readonly struct LargestGap : IDistanceOperator
    {
        public T Add<T>(T total, T a, T b, int position)
            where T : struct, IOperand<T> => T.Max(total, T.Abs(a - b));

        public double Finish(double total) => total;
    }

    public readonly struct SummedGaps : IDistanceOperator
    {
        public T Add<T>(T total, T a, T b, int position)
            where T : struct, IOperand<T> => total + T.Abs(a - b);

        public double Finish(double total) => total;
    }

    public readonly struct Cubes : IDistanceOperator
    {
        public T Add<T>(T total, T a, T b, int position)
            where T : struct, IOperand<T> => total + (T.Abs(a - b) * ((a - b) * (a - b)));

        public double Finish(double total) => Math.Cbrt(total);
    }

    public readonly struct Weighted : IDistanceOperator
    {
        public T Add<T>(T total, T a, T b, int position)
            where T : struct, IOperand<T> => total + (T.Constant(position % 3) * (b - a) * (b - a) / T.Constant(7));

        public double Finish(double total) => Math.Sqrt(total);
    }

    /// <summary>Its finish makes unequal totals tie.</summary>
    public readonly struct Capped : IDistanceOperator
    {
        public T Add<T>(T total, T a, T b, int position)
            where T : struct, IOperand<T> => T.Min(T.Sqrt(T.Abs(a - b)), T.Constant(1)) + total;

        public double Finish(double total) => Math.Floor(total);
    }

    public readonly struct RelativeGaps : IDistanceOperator
    {
        public T Add<T>(T total, T a, T b, int position)
            where T : struct, IOperand<T>
        {
            T size = T.Abs(a) + T.Abs(b);
            return total + T.IfLess(T.Constant(0), size, T.Abs(a - b) / size, T.Constant(0));
        }

        public double Finish(double total) => total;
    }

    public readonly struct OneSided : IDistanceOperator
    {
        public T Add<T>(T total, T a, T b, int position)
            where T : struct, IOperand<T> => total + T.Max(a - b, T.Constant(0));

        public double Finish(double total) => total;
    }

    public sealed class Named<TOperator>(string name, TOperator operation = default) : Distance<TOperator>(operation)
        where TOperator : struct, IDistanceOperator
    {
        public override string Name => name;
    }

    public sealed class Measuring(Func<ReadOnlySpan<double>, ReadOnlySpan<double>, double> measure) : Distance
    {
        public override string Name => "plain";

        public override double Measure(ReadOnlySpan<double> a, ReadOnlySpan<double> b) => measure(a, b);
    }

    public sealed class Picking(Action<ReadOnlySpan<double>, Span<int>> pick) : Selection
    {
        public override string Name => "picky";

        public override void SelectSmallest(ReadOnlySpan<double> values, Span<int> positions) => pick(values, positions);
    }
}
