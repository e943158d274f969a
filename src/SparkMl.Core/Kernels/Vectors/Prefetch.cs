using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;
using SparkMl.Kernels;

namespace SparkMl.Authoring;

/// <summary>Asks for memory that will be used soon, in an order that the processor cannot foresee. It is only a hint.</summary>
[Experimental(Experiments.LowLevel)]
public static unsafe class Prefetch
{
    /// <summary>Asks for the cache line that holds a value.</summary>
    [MethodImpl(Simd.Inline)]
    public static void Of<T>(ref readonly T value)
    {
        if (Sse.IsSupported)
        {
            Sse.Prefetch0(Unsafe.AsPointer(in value));
        }
    }

    /// <summary>Asks for what lies a page after a value, for a loop that will get there.</summary>
    [MethodImpl(Simd.Inline)]
    public static void Ahead<T>(ref readonly T value)
    {
        if (Sse.IsSupported)
        {
            Sse.Prefetch1((byte*)Unsafe.AsPointer(in value) + 4096);
        }
    }

    /// <summary>Asks for all cache lines of some bytes.</summary>
    [MethodImpl(Simd.Inline)]
    public static void Of(ReadOnlySpan<byte> bytes) => Of((byte*)Unsafe.AsPointer(ref MemoryMarshal.GetReference(bytes)), bytes.Length);

    [MethodImpl(Simd.Inline)]
    internal static void Of(byte* start, nint length)
    {
        if (Sse.IsSupported)
        {
            // The last line is asked for apart, so that the loop's length does not depend on where a row starts.
            for (nint at = 0; at < length - 1; at += Alignment.CacheLine)
            {
                Sse.Prefetch0(start + at);
            }

            Sse.Prefetch0(start + length - 1);
        }
    }
}
