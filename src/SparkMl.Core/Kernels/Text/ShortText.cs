using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace SparkMl.Kernels;

/// <summary>The bytes before a place in a text, in one load, so that the length of a piece that ends there decides no branch.</summary>
internal readonly ref struct ShortText
{
    public const int Longest = Window - 1;

    private const int Window = 32;

    private readonly ref byte _end;

    [MethodImpl(Simd.Inline)]
    private ShortText(ref byte end) => _end = ref end;

    /// <summary>A bit for each byte that is no digit. The last byte has the highest.</summary>
    public uint NonDigits
    {
        // The sum moves the digits to the very bottom of the signed bytes.
        [MethodImpl(Simd.Inline)]
        get => Vector256.GreaterThan((Bytes(0) + Vector256.Create((byte)(128 - '0'))).AsSByte(), Vector256.Create((sbyte)(9 - 128)))
            .ExtractMostSignificantBits();
    }

    // A window into these, as bytes, has as many trailing ones as it is moved.
    private static ReadOnlySpan<long> Masks => [0, 0, 0, 0, -1, -1, -1, -1];

    /// <summary>False if the place lies too near the start of the text.</summary>
    [MethodImpl(Simd.Inline)]
    public static bool TryEndAt(ReadOnlySpan<byte> text, int end, out ShortText piece)
    {
        if (end <= Window || end > text.Length)
        {
            piece = default;
            return false;
        }

        piece = new ShortText(ref Unsafe.Add(ref MemoryMarshal.GetReference(text), (uint)end));
        return true;
    }

    /// <summary>A bit for each byte that has a value.</summary>
    [MethodImpl(Simd.Inline)]
    public uint Find(Vector256<byte> value) => Vector256.Equals(Bytes(0), value).ExtractMostSignificantBits();

    /// <summary>The last bytes, after as many of a filler as make a vector.</summary>
    [MethodImpl(Simd.Inline)]
    public Vector256<byte> Last(int count, byte filler) => Vector256.ConditionalSelect(Mask(count), Bytes(0), Vector256.Create(filler));

    /// <summary>The digits of a piece after zeros, without the last byte that is no digit. A minus counts as a zero.</summary>
    [MethodImpl(Simd.Inline)]
    public Vector256<byte> Digits(int length, uint nonDigits)
    {
        Vector256<byte> isAfterGap = Mask(BitOperations.LeadingZeroCount(nonDigits));
        Vector256<byte> closed = Vector256.ConditionalSelect(isAfterGap, Bytes(0), Bytes(1) & Mask(length - 1));
        return Vector256.SubtractSaturate(closed, Vector256.Create((byte)'0'));
    }

    [MethodImpl(Simd.Inline)]
    private static Vector256<byte> Mask(int count) =>
        Vector256.LoadUnsafe(ref Unsafe.As<long, byte>(ref MemoryMarshal.GetReference(Masks)), (uint)count & Longest);

    [MethodImpl(Simd.Inline)]
    private Vector256<byte> Bytes(int back) => Vector256.LoadUnsafe(ref Unsafe.Subtract(ref _end, Window + back));
}
