using System.Diagnostics.CodeAnalysis;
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

    /// <summary>Whether a bin is in it.</summary>
    [MethodImpl(Simd.Inline)]
    public readonly bool Contains(int bin) => ((this[bin >> 6] >> bin) & 1) != 0;

    /// <summary>Puts a bin in it.</summary>
    [MethodImpl(Simd.Inline)]
    public void Add(int bin) => this[bin >> 6] |= 1L << bin;
}
