using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace SparkMl.Kernels;

/// <summary>Divides rows in two. Each side keeps its order, so that a node reads the bins from the first row to the last.</summary>
internal static class RowPartition
{
    private const int RowsPerWord = 64;

    /// <summary>For each mask of four longs, the order of their ints in which the marked ones come first.</summary>
    public static int[] SetBitsFirst { get; } = MakeOrders();

    /// <summary>The longs that it takes: a byte for each row's bin, and room to set half of the rows aside.</summary>
    [MethodImpl(Simd.Inline)]
    public static int RoomFor(NodeRows rows) => checked(RoomForBins(rows) + (((rows.Length / 2) + 4) * (rows.Amounts.IsEmpty ? 1 : 2)));

    /// <summary>Moves to the front the rows whose bin is in a set, and returns how many they are.</summary>
    [MethodImpl(Simd.Hot)]
    public static int Divide(BinStorage storage, NodeRows rows, int feature, in BinSet left, Span<long> room)
    {
        Span<byte> bins = MemoryMarshal.AsBytes(room[..RoomForBins(rows)]);
        Span<long> aside = room[RoomForBins(rows)..RoomFor(rows)];
        storage.Gather(rows.Entries, feature, bins);
        Span<ulong> goesLeft = Mark(bins, left);
        goesLeft[^1] &= (1UL << rows.Length) - 1;
        int count = 0;
        foreach (ulong word in goesLeft)
        {
            count += BitOperations.PopCount(word);
        }

        if (count > 0 && count < rows.Length)
        {
            Move(MemoryMarshal.Cast<RowEntry, long>(rows.Entries), goesLeft, count, aside);
            if (!rows.Amounts.IsEmpty)
            {
                Move(MemoryMarshal.Cast<RowAmounts, Vector128<double>>(rows.Amounts), goesLeft, count, aside);
            }
        }

        return count;
    }

    [MethodImpl(Simd.Inline)]
    private static int RoomForBins(NodeRows rows) => ((rows.Length / RowsPerWord) + 1) * (RowsPerWord / sizeof(long));

    // The bits take the place of the bins that were read before them.
    [MethodImpl(Simd.Inline)]
    private static Span<ulong> Mark(Span<byte> bins, in BinSet set)
    {
        var test = new SetTest(set);
        ReadOnlySpan<Vector256<byte>> runs = MemoryMarshal.Cast<byte, Vector256<byte>>(bins);
        Span<uint> marks = MemoryMarshal.Cast<byte, uint>(bins)[..runs.Length];
        for (int i = 0; i < runs.Length; i++)
        {
            marks[i] = test.GoesLeft(runs[i]).ExtractMostSignificantBits();
        }

        return MemoryMarshal.Cast<uint, ulong>(marks);
    }

    // The larger side closes up in place, so that at most half of the items need other room.
    [MethodImpl(Simd.Hot)]
    private static unsafe void Move<T>(Span<T> items, ReadOnlySpan<ulong> goesLeft, int leftCount, Span<long> room)
        where T : unmanaged
    {
        bool leftStays = 2L * leftCount >= items.Length;
        int asideCount = leftStays ? items.Length - leftCount : leftCount;
        Span<T> setAside = MemoryMarshal.Cast<long, T>(room)[..(asideCount + 4)];
        fixed (T* first = items, firstAside = setAside)
        fixed (int* orders = SetBitsFirst)
        {
            T* item = first;
            T* kept = first;
            T* aside = firstAside;
            foreach (ulong word in goesLeft)
            {
                ulong stays = leftStays ? word : ~word;
                T* end = item + Math.Min(RowsPerWord, first + items.Length - item);
                for (; sizeof(T) == sizeof(long) && Vector256.IsHardwareAccelerated && item + 4 <= end; item += 4, stays >>= 4)
                {
                    var four = Vector256.Load((int*)item);
                    Vector256.ShuffleNative(four, Vector256.Load(orders + ((stays & 15) * 8))).Store((int*)kept);
                    Vector256.ShuffleNative(four, Vector256.Load(orders + ((~stays & 15) * 8))).Store((int*)aside);
                    nint staying = (nint)ulong.PopCount(stays & 15);
                    kept += staying;
                    aside += 4 - staying;
                }

                for (; item < end; item++, stays >>= 1)
                {
                    T value = *item;
                    *kept = value;
                    *aside = value;
                    kept += stays & 1;
                    aside += ~stays & 1;
                }
            }
        }

        if (!leftStays)
        {
            items[..^asideCount].CopyTo(items[asideCount..]);
        }

        setAside[..asideCount].CopyTo(items[(leftStays ? leftCount : 0)..]);
    }

    private static int[] MakeOrders()
    {
        var orders = new int[16 * 8];
        for (int mask = 0; mask < 16; mask++)
        {
            for (int rest = mask, at = mask * 8; rest != 0; rest &= rest - 1, at += 2)
            {
                orders[at] = 2 * BitOperations.TrailingZeroCount(rest);
                orders[at + 1] = orders[at] + 1;
            }
        }

        return orders;
    }
}
