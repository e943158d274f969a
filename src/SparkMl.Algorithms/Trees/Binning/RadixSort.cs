using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SparkMl;

/// <summary>Sorts numbers by a few bits at a time, which takes no branch that the processor could guess wrong.</summary>
internal static class RadixSort
{
    private const int MostBitsPerPass = 11;
    private const int FewValues = 128;

    /// <param name="values">Numbers, none of them NaN.</param>
    /// <param name="spare">Room for as many.</param>
    [MethodImpl(Simd.Hot)]
    public static void Sort(Span<double> values, Span<double> spare)
    {
        if (values.Length <= FewValues)
        {
            values.Sort();
            return;
        }

        Span<long> keys = MemoryMarshal.Cast<double, long>(values);
        Span<long> others = MemoryMarshal.Cast<double, long>(spare)[..keys.Length];
        long used = long.MinValue;
        foreach (ref long key in keys)
        {
            used |= key;
            key ^= (key >> 63) | long.MinValue;
        }

        // Floats and whole numbers end in many bits of 0, which take no pass.
        int unused = BitOperations.TrailingZeroCount(used);
        int passes = (64 - unused + MostBitsPerPass - 1) / MostBitsPerPass;
        int bits = (64 - unused + passes - 1) / passes;
        for (int shift = unused; shift < 64; shift += bits)
        {
            Deal(keys, others, shift, bits);
            Span<long> dealt = others;
            others = keys;
            keys = dealt;
        }

        for (int i = 0; i < keys.Length; i++)
        {
            values[i] = BitConverter.Int64BitsToDouble(keys[i] ^ ((~keys[i] >> 63) | long.MinValue));
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void Deal(ReadOnlySpan<long> keys, Span<long> dealt, int shift, int bits)
    {
        int mask = (1 << bits) - 1;
        Span<int> places = stackalloc int[mask + 1];
        places.Clear();
        foreach (long key in keys)
        {
            places[(int)(key >>> shift) & mask]++;
        }

        int end = 0;
        foreach (ref int place in places)
        {
            end += place;
            place = end - place;
        }

        foreach (long key in keys)
        {
            dealt[places[(int)(key >>> shift) & mask]++] = key;
        }
    }
}
