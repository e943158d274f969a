using System.Diagnostics.CodeAnalysis;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace SparkMl.Kernels;

/// <summary>The width of the vector instructions that kernels use. Any width runs on any processor, if slowly.</summary>
public enum SimdWidth
{
    /// <summary>One number at a time.</summary>
    Scalar,

    /// <summary>Arm64 Neon, or SSE.</summary>
    Bits128,

    /// <summary>AVX2.</summary>
    Bits256,

    /// <summary>AVX-512.</summary>
    Bits512,
}

/// <summary>The threads and vector width that a kernel may use, and the token that stops it.</summary>
public sealed class Cpu
{
    private readonly ThreadTeam _team;

    /// <summary>Makes a team of threads. They start when needed and end when idle, so there is nothing to dispose.</summary>
    /// <param name="threads">How many threads work at once, counting the caller's.</param>
    /// <param name="width">Forces a vector width instead of the widest that this processor has.</param>
    public Cpu(int threads, SimdWidth? width = null)
        : this(new ThreadTeam(threads), width ?? WidestSupported, default)
    {
    }

    private Cpu(ThreadTeam team, SimdWidth width, CancellationToken cancellation)
    {
        _team = team;
        Width = width;
        Cancellation = cancellation;
    }

    /// <summary>The widest vectors that this processor runs natively.</summary>
    public static SimdWidth WidestSupported =>
        Avx512F.IsSupported ? SimdWidth.Bits512
        : Vector256.IsHardwareAccelerated ? SimdWidth.Bits256
        : Vector128.IsHardwareAccelerated ? SimdWidth.Bits128
        : SimdWidth.Scalar;

    /// <summary>All cores, at the widest vectors.</summary>
    public static Cpu Default { get; } = new(Environment.ProcessorCount);

    /// <summary>The calling thread alone, at the widest vectors.</summary>
    public static Cpu Serial { get; } = new(1);

    /// <summary>How many threads work at once.</summary>
    public int Threads => _team.Size;

    /// <summary>The vector width.</summary>
    public SimdWidth Width { get; }

    /// <summary>Is checked before every step of a loop.</summary>
    public CancellationToken Cancellation { get; }

    /// <summary>Whether splitting work now would gain anything. Only for work whose result does not depend on the split.</summary>
    [Experimental(Experiments.LowLevel)]
    public bool HasIdleThreads => _team.HasIdleThreads;

    /// <summary>The calling thread alone, for work that is already one of many parallel steps.</summary>
    public Cpu Alone => field ??= Threads == 1 ? this : new Cpu(Serial._team, Width, Cancellation);

    /// <summary>The same threads and width, stopped by another token.</summary>
    public Cpu With(CancellationToken cancellation) => cancellation == Cancellation ? this : new Cpu(_team, Width, cancellation);

    /// <summary>Calls <paramref name="body" /> for 0 to count - 1 on all free threads. Loops may nest, and share the threads.</summary>
    /// <remarks>If steps throw, the exception of the lowest one is rethrown as it is.</remarks>
    public void For(int count, Action<int> body) =>
        _team.For(count, count > 1 && Gauge.Current is { } gauge ? gauge.Watch(count, body) : body, Cancellation);

    /// <summary>Produces results in parallel and consumes them one at a time, in order, holding only a few at once.</summary>
    public void ForOrdered<T>(int count, Func<int, T> produce, Action<T> consume)
        where T : class => For(count, new ReorderBuffer<T>(2 * Threads, produce, consume, Cancellation).Step);

    /// <summary>Cuts 0 to count into runs of a given length, and calls <paramref name="body" /> with each start and length.</summary>
    public void ForRanges(int count, int length, Action<int, int> body)
    {
        if (count > 0)
        {
            ArgumentOutOfRangeException.ThrowIfNegativeOrZero(length);
            For(((count - 1) / length) + 1, run => body(run * length, Math.Min(length, count - (run * length))));
        }
    }
}
