using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace SparkMl.Kernels;

/// <summary>Tells for 32 bins at once whether they are in a set.</summary>
internal interface IBinTest
{
    Vector256<byte> GoesLeft(Vector256<byte> bins);
}

/// <summary>The bins up to one, and perhaps one more, as a quantity's missing values have.</summary>
internal readonly struct RangeTest(byte last, byte extra) : IBinTest
{
    private readonly Vector256<byte> _last = Vector256.Create(last);
    private readonly Vector256<byte> _extra = Vector256.Create(extra);

    [MethodImpl(Simd.Hot)]
    public static RangeTest? Of(in BinSet set)
    {
        int lowest = set.FirstAbsent;
        int members = 0;
        int greatest = 0;
        for (int word = 0; word < BinSet.Words; word++)
        {
            members += BitOperations.PopCount((ulong)set[word]);
            greatest = set[word] == 0 ? greatest : (word << 6) + BitOperations.Log2((ulong)set[word]);
        }

        return lowest > 0 && members <= lowest + 1 ? new RangeTest((byte)(lowest - 1), (byte)greatest) : null;
    }

    [MethodImpl(Simd.Inline)]
    public Vector256<byte> GoesLeft(Vector256<byte> bins) =>
        Vector256.Equals(Vector256.Min(bins, _last), bins) | Vector256.Equals(bins, _extra);
}

/// <summary>Any set. One look-up finds a bin's byte of the set, and another its bit.</summary>
[method: MethodImpl(Simd.Inline)]
internal readonly struct SetTest(in BinSet set) : IBinTest
{
    private readonly Vector256<byte> _low = Vector256.Create(set[0], set[1], set[0], set[1]).AsByte();
    private readonly Vector256<byte> _high = Vector256.Create(set[2], set[3], set[2], set[3]).AsByte();

    [MethodImpl(Simd.Inline)]
    public Vector256<byte> GoesLeft(Vector256<byte> bins)
    {
        Vector256<byte> places = (bins.AsUInt16() >> 3).AsByte() & Vector256.Create((byte)15);
        Vector256<byte> isHigh = Vector256.IsNegative(bins.AsSByte()).AsByte();
        var eights = Vector256.ConditionalSelect(isHigh, LookUp(_high, places), LookUp(_low, places));
        Vector256<byte> bit = LookUp(Vector256.Create(0x8040201008040201).AsByte(), bins & Vector256.Create((byte)7));
        return Vector256.Equals(eights & bit, bit);
    }

    [MethodImpl(Simd.Inline)]
    private static Vector256<byte> LookUp(Vector256<byte> table, Vector256<byte> places) => Avx2.IsSupported
        ? Avx2.Shuffle(table, places)
        : Vector256.Create(
            Vector128.ShuffleNative(table.GetLower(), places.GetLower()), Vector128.ShuffleNative(table.GetLower(), places.GetUpper()));
}
