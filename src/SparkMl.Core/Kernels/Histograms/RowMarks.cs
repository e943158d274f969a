using System.Diagnostics.CodeAnalysis;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using SparkMl.Kernels;

namespace SparkMl.Authoring;

/// <summary>A node's rows as one bit for every row. Dividing them reads a byte per row, and moves nothing.</summary>
[Experimental(Experiments.LowLevel)]
public static unsafe class RowMarks
{
    /// <summary>The rows that a word of marks stands for.</summary>
    public const int RowsPerWord = 64;

    /// <summary>The entries that <see cref="List" /> may overwrite after those that it returns.</summary>
    public const int SpareEntries = RowsPerWord;

    // With more marks than this in a word, looking at all its rows is faster than finding each.
    private const int FewMarks = 24;

    /// <summary>Moves the marks of the rows that a split sends left, and returns how many they are.</summary>
    /// <param name="split">The split.</param>
    /// <param name="firstRow">The row of the first mark.</param>
    /// <param name="marks">Those of the node, and afterwards of its right side.</param>
    /// <param name="leftMarks">Receives those of its left side.</param>
    [MethodImpl(Simd.Hot)]
    public static int Divide(BinSplit split, int firstRow, Span<ulong> marks, Span<ulong> leftMarks)
    {
        ReadOnlySpan<byte> column = split.Column[firstRow..];
        BinSet left = split.Left;
        int whole = Math.Min(marks.Length, column.Length / RowsPerWord);
        int count = split.Range is { } range
            ? Divide(range, column, marks[..whole], leftMarks)
            : Divide(new SetTest(left), column, marks[..whole], leftMarks);
        for (int word = whole; word < marks.Length; word++)
        {
            leftMarks[word] = 0;
            for (ulong rest = marks[word]; rest != 0; rest &= rest - 1)
            {
                int place = BitOperations.TrailingZeroCount(rest);
                leftMarks[word] |= (left.Contains(column[(word * RowsPerWord) + place]) ? 1UL : 0) << place;
            }

            marks[word] ^= leftMarks[word];
            count += BitOperations.PopCount(leftMarks[word]);
        }

        return count;
    }

    /// <summary>Writes a packed entry for each marked row, and returns how many they are.</summary>
    /// <param name="marks">The marks.</param>
    /// <param name="firstRow">The row of the first.</param>
    /// <param name="steps">What <see cref="RowPacking" /> gave each row from there on, marked or not.</param>
    /// <param name="entries">Room for them, and for <see cref="SpareEntries" /> more.</param>
    [MethodImpl(Simd.Hot)]
    public static int List(ReadOnlySpan<ulong> marks, int firstRow, ReadOnlySpan<int> steps, Span<RowEntry> entries)
    {
        fixed (int* firstSteps = steps[..(marks.Length * RowsPerWord)], orders = RowPartition.SetBitsFirst)
        fixed (RowEntry* first = entries)
        {
            int* ofWord = firstSteps;
            var next = (long*)first;
            long* limit = next + entries.Length - SpareEntries;
            long row = firstRow;
            foreach (ulong word in marks)
            {
                int count = BitOperations.PopCount(word);
                BinTable.Require(next + count <= limit);
                if (count > FewMarks / 2 && Avx512F.IsSupported)
                {
                    Compress(word, row, ofWord, next);
                }
                else if (count > FewMarks && Vector256.IsHardwareAccelerated)
                {
                    ListMany(word, row, ofWord, orders, next);
                }
                else if (count > 0)
                {
                    ListFew(word, row, ofWord, next);
                }

                next += count;
                ofWord += RowsPerWord;
                row += RowsPerWord;
            }

            return (int)(next - (long*)first);
        }
    }

    [MethodImpl(Simd.Hot)]
    private static int Divide<TTest>(TTest test, ReadOnlySpan<byte> column, Span<ulong> marks, Span<ulong> leftMarks)
        where TTest : struct, IBinTest
    {
        long count = 0;
        fixed (byte* first = column[..(marks.Length * RowsPerWord)])
        fixed (ulong* rights = marks, lefts = leftMarks[..marks.Length])
        {
            byte* bins = first;
            for (nint word = 0, end = marks.Length; word < end; word++, bins += RowsPerWord)
            {
                Prefetch.Ahead(in *bins);
                ulong low = test.GoesLeft(Vector256.Load(bins)).ExtractMostSignificantBits();
                ulong high = test.GoesLeft(Vector256.Load(bins + Vector256<byte>.Count)).ExtractMostSignificantBits();
                ulong moved = rights[word] & (low | (high << 32));
                rights[word] ^= moved;
                lefts[word] = moved;
                count += (long)ulong.PopCount(moved);
            }
        }

        return (int)count;
    }

    // Four at a time, whether there are as many or not, since the end of a loop per mark would be guessed wrong too often.
    [MethodImpl(Simd.Inline)]
    private static void ListFew(ulong word, long row, int* steps, long* next)
    {
        for (; word != 0; next += 4)
        {
            next[0] = TakeLowest(ref word, row, steps);
            next[1] = TakeLowest(ref word, row, steps);
            next[2] = TakeLowest(ref word, row, steps);
            next[3] = TakeLowest(ref word, row, steps);
        }
    }

    [MethodImpl(Simd.Inline)]
    private static long TakeLowest(ref ulong word, long row, int* steps)
    {
        nint place = (nint)ulong.TrailingZeroCount(word) & (RowsPerWord - 1);
        word &= word - 1;
        return ((long)steps[place] << 32) + row + place;
    }

    [MethodImpl(Simd.Inline)]
    private static void Compress(ulong word, long row, int* steps, long* next)
    {
        var bits = Vector512.Create(1L, 2, 4, 8, 16, 32, 64, 128);
        var rows = Vector512.Create(row) + Vector512<long>.Indices;
        for (int* eight = steps; eight < steps + RowsPerWord; eight += 8, word >>= 8)
        {
            Prefetch.Ahead(in *eight);
            Vector512<long> entries = (Avx512F.ConvertToVector512Int64(Vector256.Load(eight)) << 32) | rows;
            Avx512F.Compress(default, Vector512.Equals(Vector512.Create((long)word) & bits, bits), entries).Store(next);
            next += ulong.PopCount(word & byte.MaxValue);
            rows += Vector512.Create(8L);
        }
    }

    [MethodImpl(Simd.Inline)]
    private static void ListMany(ulong word, long row, int* steps, int* orders, long* next)
    {
        var rows = Vector256.Create(row) + Vector256<long>.Indices;
        for (int* four = steps; four < steps + RowsPerWord; four += 4, word >>= 4)
        {
            Prefetch.Ahead(in *four);
            Vector256<long> entries = (Vector256.WidenLower(Vector128.Load(four).ToVector256Unsafe()) << 32) | rows;
            Vector256.ShuffleNative(entries.AsInt32(), Vector256.Load(orders + ((word & 15) * 8))).Store((int*)next);
            next += ulong.PopCount(word & 15);
            rows += Vector256.Create(4L);
        }
    }
}
