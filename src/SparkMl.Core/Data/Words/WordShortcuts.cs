using System.Numerics;
using System.Runtime.CompilerServices;

namespace SparkMl;

/// <summary>Finds most of a few words by their length and three letters, which takes a fraction of the time of hashing them.</summary>
internal sealed class WordShortcuts
{
    private const int MostWords = 255;
    private const int SlotsPerWord = 16;

    private readonly string[] _words;
    private readonly byte[] _slots;
    private readonly int _shift;

    /// <summary>Of words that share a slot, the earliest gets it.</summary>
    public WordShortcuts(string[] words)
    {
        int count = Math.Min(words.Length, MostWords);
        _words = words;
        _slots = new byte[BitOperations.RoundUpToPowerOf2((uint)(count + 1) * SlotsPerWord)];
        _shift = BitOperations.LeadingZeroCount((uint)_slots.Length - 1);

        // In a long list, most words would be compared in vain.
        for (int index = count == words.Length ? count - 1 : -1; index >= 0; index--)
        {
            _slots[SlotOf(words[index])] = (byte)(index + 1);
        }
    }

    /// <summary>The index of exactly this word. It is -1 for any other text, and for a word that has no slot.</summary>
    [MethodImpl(Simd.Inline)]
    public int IndexOf(string word)
    {
        int index = _slots[SlotOf(word)] - 1;
        return index >= 0 && _words[index] == word ? index : -1;
    }

    [MethodImpl(Simd.Inline)]
    private int SlotOf(string word)
    {
        const uint Spreader = 0x9E3779B1;
        int letters = word.Length == 0 ? 0 : word.Length + (word[0] << 5) + (word[word.Length / 2] << 13) + (word[^1] << 21);
        return (int)(((uint)letters * Spreader) >> _shift);
    }
}
