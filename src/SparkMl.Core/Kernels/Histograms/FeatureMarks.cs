using System.Diagnostics.CodeAnalysis;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace SparkMl.Authoring;

/// <summary>Collects a node's features in pooled bits, and gives them back in order.</summary>
[Experimental(Experiments.LowLevel)]
public readonly struct FeatureMarks : IDisposable
{
    private readonly Rented<int> _words;

    /// <summary>Starts empty.</summary>
    [MethodImpl(Simd.Inline)]
    public FeatureMarks(int width)
    {
        _words = new Rented<int>((width >> 5) + 1);
        _words.Span.Clear();
    }

    /// <summary>Whether a feature is in it.</summary>
    [MethodImpl(Simd.Inline)]
    public bool Contains(int feature) => ((_words.Span[feature >> 5] >> feature) & 1) != 0;

    /// <summary>Puts a feature in it.</summary>
    [MethodImpl(Simd.Inline)]
    public void Add(int feature) => _words.Span[feature >> 5] |= 1 << feature;

    /// <summary>Puts some features in it.</summary>
    [MethodImpl(Simd.Hot)]
    public void Add(ReadOnlySpan<int> features)
    {
        Span<int> words = _words.Span;
        foreach (int feature in features)
        {
            words[feature >> 5] |= 1 << feature;
        }
    }

    /// <summary>The features in ascending order.</summary>
    [MethodImpl(Simd.Hot)]
    public int[] ToArray()
    {
        ReadOnlySpan<int> words = _words.Span;
        int count = 0;
        for (int word = NextFilled(words, 0); word < words.Length; word = NextFilled(words, word + 1))
        {
            count += BitOperations.PopCount((uint)words[word]);
        }

        var features = new int[count];
        int next = 0;
        for (int word = NextFilled(words, 0); word < words.Length; word = NextFilled(words, word + 1))
        {
            for (int rest = words[word]; rest != 0; rest &= rest - 1)
            {
                features[next++] = (word << 5) + BitOperations.TrailingZeroCount(rest);
            }
        }

        return features;
    }

    /// <summary>Gives its memory back. Call it once.</summary>
    public void Dispose() => _words.Dispose();

    [MethodImpl(Simd.Inline)]
    private static int NextFilled(ReadOnlySpan<int> words, int from)
    {
        if (from == words.Length || words[from] != 0)
        {
            return from;
        }

        int gap = words[from..].IndexOfAnyExcept(0);
        return gap < 0 ? words.Length : from + gap;
    }
}
