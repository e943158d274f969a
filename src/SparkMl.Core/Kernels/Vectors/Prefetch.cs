using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace SparkMl.Kernels;

/// <summary>Asks for memory that will be used soon, in an order that the processor cannot foresee. It is only a hint.</summary>
internal static unsafe class Prefetch
{
    [MethodImpl(Simd.Inline)]
    public static void Of<T>(ref readonly T value)
    {
        if (Sse.IsSupported)
        {
            Sse.Prefetch0(Unsafe.AsPointer(in value));
        }
    }

    [MethodImpl(Simd.Inline)]
    public static void Of(ReadOnlySpan<byte> bytes)
    {
        for (int i = 0; i < bytes.Length && Sse.IsSupported; i += Alignment.CacheLine)
        {
            Of(in bytes[i]);
        }
    }
}
