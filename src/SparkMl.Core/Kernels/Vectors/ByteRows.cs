using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace SparkMl.Authoring;

/// <summary>Reads rows of bytes, such as images, for arithmetic.</summary>
[Experimental(Experiments.LowLevel)]
public static class ByteRows
{
    // 255 squared, this many times, still fits an int.
    private const int MaxRowsInInts = 1 << 15;

    /// <summary>Whether all values are whole numbers from 0 to 255, in so few rows that ints can sum their products.</summary>
    internal static bool SquaresFitInts(NumericColumn vectors) =>
        vectors.RowCount <= MaxRowsInInts && vectors.NarrowestStorage() == Storage.Bytes;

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

    /// <summary>destination = bytes - origin, in one pass.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Center(ReadOnlySpan<byte> bytes, ReadOnlySpan<double> origin, Span<double> destination)
    {
        int done = 0;
        if (Avx512DQ.IsSupported)
        {
            ReadOnlySpan<ulong> sources = MemoryMarshal.Cast<byte, ulong>(bytes);
            ReadOnlySpan<Vector512<double>> origins = MemoryMarshal.Cast<double, Vector512<double>>(origin)[..sources.Length];
            Span<Vector512<double>> results = MemoryMarshal.Cast<double, Vector512<double>>(destination)[..sources.Length];
            for (int i = 0; i < sources.Length; i++)
            {
                Vector512<long> wide = Avx512F.ConvertToVector512Int64(Vector128.CreateScalarUnsafe(sources[i]).AsByte());
                results[i] = Vector512.ConvertToDouble(wide) - origins[i];
            }

            done = sources.Length * sizeof(ulong);
        }

        if (done < bytes.Length)
        {
            Conversions.Convert(bytes[done..], destination[done..]);
            VectorOps.Subtract(destination[done..], origin[done..]);
        }
    }
}
