using System.Diagnostics.CodeAnalysis;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace SparkMl.Authoring;

/// <summary>A set of up to 256 bins.</summary>
[Experimental(Experiments.LowLevel)]
[InlineArray(Words)]
public struct BinSet
{
    /// <summary>The longs that it takes.</summary>
    public const int Words = 4;

    private long _word;

    /// <summary>The first bin that is not in it.</summary>
    public readonly int FirstAbsent
    {
        [MethodImpl(Simd.Inline)]
        get
        {
            int word = 0;
            while (word < Words - 1 && this[word] == -1)
            {
                word++;
            }

            return (word << 6) + BitOperations.TrailingZeroCount(~this[word]);
        }
    }

    /// <summary>The bins below one, which is at most 255.</summary>
    [MethodImpl(Simd.Inline)]
    public static BinSet Below(int bin)
    {
        BinSet set = default;
        for (int word = 0; word < bin >> 6; word++)
        {
            set[word] = -1;
        }

        set[bin >> 6] = (1L << bin) - 1;
        return set;
    }

    /// <summary>Whether a bin is in it.</summary>
    [MethodImpl(Simd.Inline)]
    public readonly bool Contains(int bin) => ((this[bin >> 6] >> bin) & 1) != 0;

    /// <summary>Puts a bin in it.</summary>
    [MethodImpl(Simd.Inline)]
    public void Add(int bin) => this[bin >> 6] |= 1L << bin;
}
