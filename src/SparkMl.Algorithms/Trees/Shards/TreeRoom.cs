using System.Runtime.CompilerServices;

namespace SparkMl;

/// <summary>The memory for the rows of one growing tree. A pool would round it up, and keep some for every thread.</summary>
/// <remarks>Each part is made when it is first needed.</remarks>
internal sealed class TreeRoom(int rows, bool hasAmounts)
{
    // Fewer rows are divided in pooled memory, which is still in the cache from the node before.
    private const int LeastRowsForSpare = 1 << 14;

    private readonly List<ulong[]> _marks = [];
    private long[] _spare = [];

    public RowEntry[] Entries { get; private set; } = [];

    public RowAmounts[] Amounts { get; private set; } = [];

    /// <summary>Each row's packed gradient and curvature, up to a whole word of marks.</summary>
    public int[] Steps => field ??= GC.AllocateUninitializedArray<int>(Words * RowMarks.RowsPerWord);

    private int Words => (rows / RowMarks.RowsPerWord) + (rows % RowMarks.RowsPerWord > 0 ? 1 : 0);

    // The spare longs for eight rows are the spare bytes for one.
    public static int BytesPerRow(bool hasAmounts) =>
        Unsafe.SizeOf<RowEntry>() + (hasAmounts ? Unsafe.SizeOf<RowAmounts>() : 0) + BinStorage.SpareFor(sizeof(long), hasAmounts);

    /// <summary>Makes room for entries and to divide them, and unless they are packed for any amounts.</summary>
    public void HoldEntries(bool arePacked)
    {
        if (Entries.Length < rows)
        {
            Entries = GC.AllocateUninitializedArray<RowEntry>(rows);
            _spare = GC.AllocateUninitializedArray<long>(BinStorage.SpareFor(rows, hasAmounts));
        }

        if (hasAmounts && !arePacked && Amounts.Length < rows)
        {
            Amounts = GC.AllocateUninitializedArray<RowAmounts>(rows);
        }
    }

    /// <summary>Memory to divide a run of rows in, which no other run shares.</summary>
    [MethodImpl(Simd.Inline)]
    public Span<long> SpareOf(int start, int length) =>
        length < LeastRowsForSpare ? [] : _spare.AsSpan(BinStorage.SpareFor(start, hasAmounts), BinStorage.SpareFor(length, hasAmounts));

    /// <summary>A bit for every row, for the leaf with a number. Leaves are numbered as they arise.</summary>
    public ulong[] MarksOf(int leaf)
    {
        if (leaf == _marks.Count)
        {
            _marks.Add(GC.AllocateUninitializedArray<ulong>(Words));
        }

        return _marks[leaf];
    }
}
