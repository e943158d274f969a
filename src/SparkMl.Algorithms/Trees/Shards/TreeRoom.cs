using System.Runtime.CompilerServices;

namespace SparkMl;

/// <summary>The memory for the rows of one growing tree. A pool would round it up, and keep some for every thread.</summary>
internal sealed class TreeRoom(int rows, bool hasAmounts)
{
    // Fewer rows are divided in pooled memory, which is still in the cache from the node before.
    private const int LeastRowsForSpare = 1 << 14;

    private readonly long[] _spare = GC.AllocateUninitializedArray<long>(BinStorage.SpareFor(rows, hasAmounts));

    public RowEntry[] Entries { get; } = GC.AllocateUninitializedArray<RowEntry>(rows);

    public RowAmounts[] Amounts { get; } = hasAmounts ? GC.AllocateUninitializedArray<RowAmounts>(rows) : [];

    // The spare longs for eight rows are the spare bytes for one.
    public static int BytesPerRow(bool hasAmounts) =>
        Unsafe.SizeOf<RowEntry>() + (hasAmounts ? Unsafe.SizeOf<RowAmounts>() : 0) + BinStorage.SpareFor(sizeof(long), hasAmounts);

    /// <summary>Memory to divide a run of rows in, which no other run shares.</summary>
    [MethodImpl(Simd.Inline)]
    public Span<long> SpareOf(int start, int length) =>
        length < LeastRowsForSpare ? [] : _spare.AsSpan(BinStorage.SpareFor(start, hasAmounts), BinStorage.SpareFor(length, hasAmounts));
}
