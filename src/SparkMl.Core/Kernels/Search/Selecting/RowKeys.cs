using System.Numerics;
using System.Runtime.CompilerServices;

namespace SparkMl.Kernels;

/// <summary>A float and a row number in one long, which orders by the float and then by the row.</summary>
internal static class RowKeys
{
    [MethodImpl(Simd.Inline)]
    public static long Of(float value, int row) => ((long)FlipNegative(BitConverter.SingleToInt32Bits(value)) << 32) | (uint)row;

    [MethodImpl(Simd.Inline)]
    public static float Value(long key) => BitConverter.Int32BitsToSingle(FlipNegative((int)(key >> 32)));

    [MethodImpl(Simd.Inline)]
    public static int Row(long key) => (int)key;

    /// <summary>Puts the key of some rank in its sorted place, with all lower keys before it.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Select(Span<long> keys, int rank)
    {
        for (int rounds = 4 * BitOperations.Log2((uint)keys.Length); keys.Length > 1; rounds--)
        {
            // If pivots keep being bad, a sort bounds the cost.
            if (rounds == 0)
            {
                keys.Sort();
                return;
            }

            int before = SplitAtPivot(keys);
            if (rank == before)
            {
                return;
            }

            keys = rank < before ? keys[..before] : keys[(before + 1)..];
            rank -= rank < before ? 0 : before + 1;
        }
    }

    [MethodImpl(Simd.Inline)]
    private static unsafe int SplitAtPivot(Span<long> keys)
    {
        int a = keys.Length / 4;
        int b = keys.Length / 2;
        int c = keys.Length - 1 - a;
        int median = keys[a] < keys[b] == keys[b] < keys[c] ? b : keys[b] < keys[a] == keys[a] < keys[c] ? a : c;
        long pivot = keys[median];
        keys[median] = keys[^1];
        fixed (long* first = keys)
        {
            long* last = first + keys.Length - 1;
            nint before = 0;
            for (long* next = first; next < last; next++)
            {
                long key = *next;
                *next = first[before];
                first[before] = key;
                before += key < pivot ? 1 : 0;
            }

            *last = first[before];
            first[before] = pivot;
            return (int)before;
        }
    }

    [MethodImpl(Simd.Inline)]
    private static int FlipNegative(int bits) => bits ^ ((bits >> 31) & int.MaxValue);
}
