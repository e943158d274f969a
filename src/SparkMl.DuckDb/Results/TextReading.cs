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

    private static TextColumn? TryCode(DuckVector[] vectors, int rowCount)
    {
        using var slots = new Rented<ushort>(1 << SlotBits);
        using var words = new Rented<DuckString>(MostWords);
        slots.Span.Clear();
        ushort[] codes = GC.AllocateUninitializedArray<ushort>(rowCount);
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
        ReadOnlySpan<DuckString> values = vector.Values<DuckString>();
        Nulls nulls = vector.Nulls;
        for (int row = 0; row < values.Length; row++)
        {
            if (nulls[row])
            {
                codes[row] = Missing;
                continue;
            }

            ref readonly DuckString value = ref values[row];
            int slot = (int)(value.Hash >> (64 - SlotBits));
            ushort code = slots[slot];
            while (code != Missing && !value.Matches(words[code]))
            {
                slot = (slot + 1) & ((1 << SlotBits) - 1);
                code = slots[slot];
            }

            if (code == Missing)
            {
                if (wordCount == words.Length)
                {
                    return false;
                }

                code = (ushort)wordCount;
                words[code] = value;
                slots[slot] = code;
                wordCount++;
            }

            codes[row] = code;
        }

        return true;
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
