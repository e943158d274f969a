using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace SparkMl;

/// <summary>Reads the commonest line of an edge list quickly: whole numbers without sign or leading zero, one separator apart.</summary>
internal static class PlainLine
{
    // Digits are looked for this many bytes at a time, so a number has fewer, and is exact as a double.
    private const int Window = 16;

    /// <summary>
    /// Fills in the first line's numbers, and returns where the next line starts. 0 if it is not plain, or ends the text.
    /// </summary>
    [MethodImpl(Simd.Inline)]
    public static int Read(ReadOnlySpan<byte> text, byte separator, Span<long> numbers)
    {
        for (int field = 0, at = 0; text.Length - at > Window; field++)
        {
            ReadOnlySpan<byte> window = text.Slice(at, Window + 1);
            Vector128<byte> others =
                Vector128.GreaterThan(Vector128.Create(window) - Vector128.Create((byte)'0'), Vector128.Create((byte)9));
            int length = BitOperations.TrailingZeroCount(others.ExtractMostSignificantBits());
            if (length is 0 or >= Window || (window[0] == '0' && length > 1))
            {
                return 0;
            }

            numbers[field] = length <= 8
                ? Parse(window, length)
                : (Parse(window, length - 8) * 100_000_000) + Parse(window[(length - 8)..], 8);
            byte next = window[length];
            at += length + 1;
            if (field == numbers.Length - 1)
            {
                bool endsInTwoBytes = next == '\r' && window[length + 1] == '\n';
                return next == '\n' ? at : endsInTwoBytes ? at + 1 : 0;
            }

            if (next != separator && !(separator == ' ' && next == '\t'))
            {
                return 0;
            }
        }

        return 0;
    }

    // Up to eight digits at once: neighbours are joined into pairs, the pairs into fours, and the fours into one.
    [MethodImpl(Simd.Inline)]
    private static long Parse(ReadOnlySpan<byte> text, int length)
    {
        ulong digits = (BinaryPrimitives.ReadUInt64LittleEndian(text) << (64 - (8 * length))) & 0x0F0F0F0F0F0F0F0F;
        ulong pairs = ((digits * 10) + (digits >> 8)) & 0x00FF00FF00FF00FF;
        ulong fours = ((pairs * 100) + (pairs >> 16)) & 0x0000FFFF0000FFFF;
        return (uint)((fours * 10_000) + (fours >> 32));
    }
}
