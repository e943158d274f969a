using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace SparkMl.Kernels;

/// <summary>Adds up the values of cache lines in one fixed order: the two halves first, and then neighbours, again and again.</summary>
internal static unsafe class LineSums
{
    /// <summary>Writes the sums of eight lines that follow each other.</summary>
    [MethodImpl(Simd.Inline)]
    public static void OfEight<T>(T* lines, T* sums)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (!Avx.IsSupported)
        {
            OneByOne(lines, sums);
        }
        else if (typeof(T) == typeof(float))
        {
            OfEight((float*)lines, (float*)sums);
        }
        else
        {
            OfEight((double*)lines, (double*)sums);
        }
    }

    /// <summary>The same without vectors.</summary>
    [MethodImpl(Simd.Hot)]
    public static void OneByOne<T>(T* lines, T* sums)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int half = Alignment.CacheLine / sizeof(T) / 2;
        for (int i = 0; i < 8; i++, lines += 2 * half)
        {
            sums[i] = half == 4 ? Quarter(lines, half) : Quarter(lines, half) + Quarter(lines + 4, half);
        }
    }

    [MethodImpl(Simd.Inline)]
    private static T Quarter<T>(T* at, int half)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        at[0] + at[half] + (at[1] + at[half + 1]) + (at[2] + at[half + 2] + (at[3] + at[half + 3]));

    [MethodImpl(Simd.Hot)]
    private static void OfEight(float* lines, float* sums)
    {
        Vector256<float> first = Avx.HorizontalAdd(Pair(lines), Pair(lines + 32));
        Vector256<float> second = Avx.HorizontalAdd(Pair(lines + 64), Pair(lines + 96));
        (Avx.Permute2x128(first, second, 0x20) + Avx.Permute2x128(first, second, 0x31)).Store(sums);
    }

    [MethodImpl(Simd.Hot)]
    private static void OfEight(double* lines, double* sums)
    {
        for (int i = 0; i < 8; i += 4, lines += 32)
        {
            Vector256<double> first = Pair(lines);
            Vector256<double> second = Pair(lines + 16);
            (Avx.Permute2x128(first, second, 0x20) + Avx.Permute2x128(first, second, 0x31)).Store(sums + i);
        }
    }

    [MethodImpl(Simd.Inline)]
    private static Vector256<float> Pair(float* lines) => Avx.HorizontalAdd(
        Vector256.Load(lines) + Vector256.Load(lines + 8), Vector256.Load(lines + 16) + Vector256.Load(lines + 24));

    [MethodImpl(Simd.Inline)]
    private static Vector256<double> Pair(double* lines) => Avx.HorizontalAdd(
        Vector256.Load(lines) + Vector256.Load(lines + 4), Vector256.Load(lines + 8) + Vector256.Load(lines + 12));
}
