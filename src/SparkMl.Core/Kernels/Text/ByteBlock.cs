using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace SparkMl.Kernels;

/// <summary>64 bytes of a text, in which a byte is found everywhere at once. Bit 0 of a mask stands for the first.</summary>
internal readonly struct ByteBlock
{
    public const int Length = 64;

    private readonly Vector256<byte> _low;
    private readonly Vector256<byte> _high;

    /// <summary>Takes the bytes from a position on, and zeros beyond the end.</summary>
    [MethodImpl(Simd.Inline)]
    public ByteBlock(ReadOnlySpan<byte> text, int start)
    {
        ReadOnlySpan<byte> bytes = start <= text.Length - Length ? text.Slice(start, Length) : Padded(text[start..]);
        _low = Vector256.Create(bytes);
        _high = Vector256.Create(bytes[Vector256<byte>.Count..]);
    }

    /// <summary>The bits from each odd mark up to the next mark, which is left out: with quotes, what they enclose.</summary>
    /// <param name="marks">The marks of a block.</param>
    /// <param name="before">The result for the block before it, or 0.</param>
    [MethodImpl(Simd.Inline)]
    public static ulong Enclosed(ulong marks, ulong before)
    {
        marks ^= marks << 1;
        marks ^= marks << 2;
        marks ^= marks << 4;
        marks ^= marks << 8;
        marks ^= marks << 16;
        marks ^= marks << 32;
        return marks ^ (ulong)((long)before >> (Length - 1));
    }

    [MethodImpl(Simd.Inline)]
    public ulong Find(byte value)
    {
        var wanted = Vector256.Create(value);
        ulong high = Vector256.Equals(_high, wanted).ExtractMostSignificantBits();
        return Vector256.Equals(_low, wanted).ExtractMostSignificantBits() | (high << Vector256<byte>.Count);
    }

    private static byte[] Padded(ReadOnlySpan<byte> rest)
    {
        var bytes = new byte[Length];
        rest.CopyTo(bytes);
        return bytes;
    }
}
