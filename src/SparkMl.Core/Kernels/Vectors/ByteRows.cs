using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace SparkMl.Kernels;

/// <summary>Reads rows of bytes, such as images, for arithmetic in floats.</summary>
internal static unsafe class ByteRows
{
    /// <summary>destination = (bytes - origin) * scale, in one pass.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Standardize(ReadOnlySpan<byte> bytes, ReadOnlySpan<float> origin, ReadOnlySpan<float> scale, Span<float> destination)
    {
        int done = 0;
        if (Avx512F.IsSupported)
        {
            ReadOnlySpan<Vector128<byte>> sources = MemoryMarshal.Cast<byte, Vector128<byte>>(bytes);
            ReadOnlySpan<Vector512<float>> origins = MemoryMarshal.Cast<float, Vector512<float>>(origin)[..sources.Length];
            ReadOnlySpan<Vector512<float>> scales = MemoryMarshal.Cast<float, Vector512<float>>(scale)[..sources.Length];
            Span<Vector512<float>> results = MemoryMarshal.Cast<float, Vector512<float>>(destination)[..sources.Length];
            for (int i = 0; i < sources.Length; i++)
            {
                results[i] = (Vector512.ConvertToSingle(Avx512F.ConvertToVector512Int32(sources[i])) - origins[i]) * scales[i];
            }

            done = sources.Length * Vector128<byte>.Count;
        }

        if (done < bytes.Length)
        {
            Conversions.Convert(bytes[done..], destination[done..]);
            VectorOps.Standardize(destination[done..], origin[done..], scale[done..]);
        }
    }

    /// <summary>Asks for memory that will be read soon. The processor does not foresee rows in a shuffled order.</summary>
    [MethodImpl(Simd.Inline)]
    public static void Prefetch(ReadOnlySpan<byte> bytes)
    {
        fixed (byte* start = bytes)
        {
            for (int i = 0; i < bytes.Length && Sse.IsSupported; i += Alignment.CacheLine)
            {
                Sse.Prefetch0(start + i);
            }
        }
    }
}
