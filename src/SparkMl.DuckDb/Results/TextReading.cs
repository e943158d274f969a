using System.Runtime.CompilerServices;

namespace SparkMl.DuckDb;

/// <summary>Copies DuckDB's vectors of strings into one column. Words that recur are decoded once, and take two bytes a row.</summary>
internal static class TextReading
{
    // A table that is at most a quarter full seldom needs a second look.
    private const int SlotBits = 14;
    private const int MostWords = 1 << (SlotBits - 2);
    private const ushort Missing = 0;

    public static TextColumn Read(DuckVector[] vectors, int rowCount) => TryCode(vectors, rowCount) ?? DecodeEach(vectors, rowCount);

    [MethodImpl(Simd.Hot)]
    private static TextColumn? TryCode(DuckVector[] vectors, int rowCount)
    {
        using var slots = new Rented<ushort>(1 << SlotBits);
        using var words = new Rented<DuckString>(MostWords);
        slots.Span.Clear();

        // A partition's codes are just small enough that the collector would copy them twice.
        ushort[] codes = GC.AllocateUninitializedArray<ushort>(rowCount, pinned: true);
        int wordCount = Missing + 1;
        int start = 0;
        foreach (DuckVector vector in vectors)
        {
            if (!TryCode(vector, codes.AsSpan(start, vector.Count), slots.Span, words.Span, ref wordCount))
            {
                return null;
            }

            start += vector.Count;
        }

        var texts = new string?[wordCount];
        for (int code = Missing + 1; code < wordCount; code++)
        {
            texts[code] = words.Span[code].ToString();
        }

        return new TextColumn(texts, codes);
    }

    [MethodImpl(Simd.Hot)]
    private static bool TryCode(DuckVector vector, Span<ushort> codes, Span<ushort> slots, Span<DuckString> words, ref int wordCount)
    {
        Span<DuckString> values = vector.Values<DuckString>();
        vector.MarkNulls(values, default);
        for (int row = 0; row < values.Length; row++)
        {
            if (values[row].IsInlined)
            {
                row += CodeKnown(values[row..], codes[row..], slots, words);
            }

            if (row < values.Length && !TryLookUp(values[row], slots, words, ref wordCount, out codes[row]))
            {
                return false;
            }
        }

        vector.MarkNulls(codes, Missing);
        return true;
    }

    /// <summary>Codes short words for as long as they are found at the first look, and returns how many. It calls nothing.</summary>
    [MethodImpl(Simd.Hot)]
    private static int CodeKnown(
        ReadOnlySpan<DuckString> values, Span<ushort> codes, ReadOnlySpan<ushort> slots, ReadOnlySpan<DuckString> words)
    {
        for (int row = 0; row < values.Length; row++)
        {
            DuckString value = values[row];
            ushort code = slots[(int)(value.HashOfBits >> (64 - SlotBits))];
            if (code == Missing || !value.HasBitsOf(words[code]))
            {
                return row;
            }

            codes[row] = code;
        }

        return values.Length;
    }

    [MethodImpl(Simd.Inline)]
    private static bool TryLookUp(in DuckString value, Span<ushort> slots, Span<DuckString> words, ref int wordCount, out ushort code)
    {
        int slot = (int)(value.Hash >> (64 - SlotBits));
        while (slots[slot] != Missing && !value.Matches(words[slots[slot]]))
        {
            slot = (slot + 1) % slots.Length;
        }

        if (slots[slot] == Missing && wordCount < words.Length)
        {
            words[wordCount] = value;
            slots[slot] = (ushort)wordCount;
            wordCount++;
        }

        code = slots[slot];
        return code != Missing;
    }

    [MethodImpl(Simd.Hot)]
    private static TextColumn DecodeEach(DuckVector[] vectors, int rowCount)
    {
        var texts = new string?[rowCount];
        int start = 0;
        foreach (DuckVector vector in vectors)
        {
            ReadOnlySpan<DuckString> values = vector.Values<DuckString>();
            Nulls nulls = vector.Nulls;
            for (int row = 0; row < values.Length; row++)
            {
                texts[start + row] = nulls[row] ? null : values[row].ToString();
            }

            start += values.Length;
        }

        return new TextColumn(texts);
    }
}
