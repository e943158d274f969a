using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace SparkMl.Compare;

/// <summary>The most multiply-adds that all cores do in a second, from registers alone.</summary>
/// <param name="Floats">The rate in floats. A vector holds half as many doubles.</param>
internal sealed record Peak(double Floats)
{
    // More chains than any processor's latency times its units, and few enough for sixteen registers.
    private const int Chains = 12;
    private const int Steps = 5_000_000;

    // On shared cores, few moments are undisturbed. A peak that is too low would flatter every job.
    private const int Tries = 200;

    private interface IChain<TSelf>
        where TSelf : struct, IChain<TSelf>
    {
        static abstract int Lanes { get; }

        float First { get; }

        static abstract TSelf Of(float value);

        TSelf Plus(TSelf factor);
    }

    public static Peak Measure(bool heldToAvx2) => new(
        Machine.HasAvx512 && !heldToAvx2 ? Best<Chain512>()
        : Vector256.IsHardwareAccelerated ? Best<Chain256>()
        : Best<Chain128>());

    public double ShareOf(Arithmetic work, double seconds) => work.MultiplyAdds / seconds / (work.InDoubles ? Floats / 2 : Floats);

    public override string ToString() => $"{Floats / 1e9:F0} billion multiply-adds a second in floats, and half that in doubles";

    private static double Best<T>()
        where T : struct, IChain<T>
    {
        double work = (double)Environment.ProcessorCount * Steps * Chains * T.Lanes;
        return work / Enumerable.Range(0, Tries).Min(_ => TimeOnAllCores<T>());
    }

    private static double TimeOnAllCores<T>()
        where T : struct, IChain<T>
    {
        var sums = new float[Environment.ProcessorCount];
        Thread[] threads = [.. Enumerable.Range(0, sums.Length).Select(core => new Thread(() => sums[core] = Run(T.Of(0.5f))))];
        var clock = Stopwatch.StartNew();
        Array.ForEach(threads, thread => thread.Start());
        Array.ForEach(threads, thread => thread.Join());
        return clock.Elapsed.TotalSeconds;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static float Run<T>(T x)
        where T : struct, IChain<T>
    {
        (T a, T b, T c, T d, T e, T f) = (T.Of(1), T.Of(2), T.Of(3), T.Of(4), T.Of(5), T.Of(6));
        (T g, T h, T i, T j, T k, T l) = (T.Of(7), T.Of(8), T.Of(9), T.Of(10), T.Of(11), T.Of(12));
        for (int step = 0; step < Steps; step++)
        {
            (a, b, c, d, e, f) = (a.Plus(x), b.Plus(x), c.Plus(x), d.Plus(x), e.Plus(x), f.Plus(x));
            (g, h, i, j, k, l) = (g.Plus(x), h.Plus(x), i.Plus(x), j.Plus(x), k.Plus(x), l.Plus(x));
        }

        return a.Plus(b).Plus(c).Plus(d).Plus(e).Plus(f).Plus(g).Plus(h).Plus(i).Plus(j).Plus(k).Plus(l).First;
    }

    private readonly record struct Chain512(Vector512<float> Sum) : IChain<Chain512>
    {
        public static int Lanes => Vector512<float>.Count;

        public float First => Sum[0];

        public static Chain512 Of(float value) => new(Vector512.Create(value));

        public Chain512 Plus(Chain512 factor) => new(Vector512.MultiplyAddEstimate(factor.Sum, factor.Sum, Sum));
    }

    private readonly record struct Chain256(Vector256<float> Sum) : IChain<Chain256>
    {
        public static int Lanes => Vector256<float>.Count;

        public float First => Sum[0];

        public static Chain256 Of(float value) => new(Vector256.Create(value));

        public Chain256 Plus(Chain256 factor) => new(Vector256.MultiplyAddEstimate(factor.Sum, factor.Sum, Sum));
    }

    private readonly record struct Chain128(Vector128<float> Sum) : IChain<Chain128>
    {
        public static int Lanes => Vector128<float>.Count;

        public float First => Sum[0];

        public static Chain128 Of(float value) => new(Vector128.Create(value));

        public Chain128 Plus(Chain128 factor) => new(Vector128.MultiplyAddEstimate(factor.Sum, factor.Sum, Sum));
    }
}
