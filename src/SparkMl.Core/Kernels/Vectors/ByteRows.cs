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
