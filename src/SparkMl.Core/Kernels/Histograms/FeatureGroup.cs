using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace SparkMl.Kernels;

/// <summary>The innermost loop of a forest: it adds rows to the cells of so few features that their places stay in registers.</summary>
internal unsafe struct FeatureGroup<TUpdate>
    where TUpdate : struct, IBinUpdate
{
    public const int MostFeatures = 7;

    /// <summary>How far ahead of the row that is added another is asked for.</summary>
    public const int RowsAhead = 24;

    /// <summary>Each feature's bin of row 0.</summary>
    public InlineArray7<nint> Bins;

    /// <summary>The last bin of row 0 that it asks for.</summary>
    public nint LastFetched;

    public int Size;

    /// <summary>The distance from one row's bin to the next's.</summary>
    public nint RowStep;

    /// <summary>Whether a row's bins lie far apart. If not, asking for the first and the last brings the others along.</summary>
    public bool IsSpread;

    /// <summary>Those of the first feature.</summary>
    public BinCells<TUpdate> Cells;

    /// <summary>Adds rows, and asks for those ahead of each that comes before an end.</summary>
    [MethodImpl(Simd.Inline)]
    public readonly void Add(RowEntry* entries, RowAmounts* amounts, int count, RowEntry* fetchEnd)
    {
        int fetching = (int)Math.Min(Math.Max(fetchEnd - entries, 0), count);
        if (fetching > 0)
        {
            LoopFor<Yes>()(this, entries, amounts, fetching);
        }

        if (fetching < count)
        {
            LoopFor<No>()(this, entries + fetching, amounts + fetching, count - fetching);
        }
    }

    // A type of so many bytes stands for the number of features, so that the loop is compiled for it.
    [MethodImpl(Simd.Inline)]
    private readonly delegate*<in FeatureGroup<TUpdate>, RowEntry*, RowAmounts*, int, void> LoopFor<TFetches>() => Size switch
    {
        1 => LoopFor<byte, TFetches>(),
        2 => LoopFor<InlineArray2<byte>, TFetches>(),
        3 => LoopFor<InlineArray3<byte>, TFetches>(),
        4 => LoopFor<InlineArray4<byte>, TFetches>(),
        5 => LoopFor<InlineArray5<byte>, TFetches>(),
        6 => LoopFor<InlineArray6<byte>, TFetches>(),
        _ => LoopFor<InlineArray7<byte>, TFetches>(),
    };

    [MethodImpl(Simd.Inline)]
    private readonly delegate*<in FeatureGroup<TUpdate>, RowEntry*, RowAmounts*, int, void> LoopFor<TSize, TFetches>() =>
        Cells.IsUsual ? &Loop<TSize, Yes, TFetches> : &Loop<TSize, No, TFetches>;

    // What is needed once per row is read from the group each time, since the registers are taken.
    [MethodImpl(Simd.Hot)]
    private static void Loop<TSize, TIsUsual, TFetches>(in FeatureGroup<TUpdate> group, RowEntry* entry, RowAmounts* amounts, int count)
    {
        bool isByLane = BinCells<TUpdate>.IsByLane;
        bool isPacked = BinCells<TUpdate>.ArePacked;
        nint binBytes = group.Cells.Lanes * BinCells<TUpdate>.CellBytes;
        nint stride = group.Cells.FeatureBytes;
        byte* a = (byte*)group.Bins[0];
        byte* b = (byte*)group.Bins[1];
        byte* c = (byte*)group.Bins[2];
        byte* d = (byte*)group.Bins[3];
        byte* e = (byte*)group.Bins[4];
        byte* f = (byte*)group.Bins[5];
        byte* g = (byte*)group.Bins[6];
        for (RowEntry* end = entry + count; entry < end; entry++, amounts += BinCells<TUpdate>.AreInts ? 0 : 1)
        {
            if (typeof(TFetches) == typeof(Yes))
            {
                Fetch<TSize>(entry[RowsAhead].Row * group.RowStep, group, a, b, c, d, e, f);
            }

            (nint lane, Vector128<double> added) = isPacked ? default : TUpdate.Of(entry, amounts, group.Cells.Lanes);
            byte* cell = (lane * (isByLane ? group.Cells.LaneBytes : BinCells<TUpdate>.CellBytes)) + group.Cells.First;
            nint row = entry->Row * group.RowStep;
            long draws = isPacked ? PackedUpdate.Joined(entry) : entry->Count;
            cell = Put<TSize, TIsUsual>(0, a, row, cell, binBytes, stride, draws, added);
            cell = Put<TSize, TIsUsual>(1, b, row, cell, binBytes, stride, draws, added);
            cell = Put<TSize, TIsUsual>(2, c, row, cell, binBytes, stride, draws, added);
            cell = Put<TSize, TIsUsual>(3, d, row, cell, binBytes, stride, draws, added);
            cell = Put<TSize, TIsUsual>(4, e, row, cell, binBytes, stride, draws, added);
            cell = Put<TSize, TIsUsual>(5, f, row, cell, binBytes, stride, draws, added);
            Put<TSize, TIsUsual>(6, g, row, cell, binBytes, stride, draws, added);
        }
    }

    [MethodImpl(Simd.Inline)]
    private static void Fetch<TSize>(nint row, in FeatureGroup<TUpdate> group, byte* a, byte* b, byte* c, byte* d, byte* e, byte* f)
    {
        int size = Unsafe.SizeOf<TSize>();
        Prefetch.Of(in a[row]);
        Prefetch.Of(in ((byte*)group.LastFetched)[row]);
        if (size > 2 && group.IsSpread)
        {
            FetchIf(size > 2, b + row);
            FetchIf(size > 3, c + row);
            FetchIf(size > 4, d + row);
            FetchIf(size > 5, e + row);
            FetchIf(size > 6, f + row);
        }
    }

    [MethodImpl(Simd.Inline)]
    private static void FetchIf(bool isWanted, byte* bin)
    {
        if (isWanted)
        {
            Prefetch.Of(in *bin);
        }
    }

    /// <summary>Adds a row to the feature at a place, if there is one, and returns what the next one takes as its cell.</summary>
    [MethodImpl(Simd.Inline)]
    private static byte* Put<TSize, TIsUsual>(
        int place, byte* bins, nint row, byte* cell, nint binBytes, nint stride, long draws, Vector128<double> added)
    {
        if (place >= Unsafe.SizeOf<TSize>())
        {
            return cell;
        }

        // In the usual shape all distances are constants, which become part of the instruction.
        bool isUsual = typeof(TIsUsual) == typeof(Yes);
        nint step = BinCells<TUpdate>.IsByLane ? sizeof(int) : isUsual ? 2 * BinCells<TUpdate>.CellBytes : binBytes;
        nint start = isUsual ? place * BinCells<TUpdate>.UsualFeatureBytes : 0;
        byte* target = cell + (bins[row] * step) + start;
        if (BinCells<TUpdate>.ArePacked)
        {
            *(long*)target += draws;
        }
        else if (BinCells<TUpdate>.AreInts)
        {
            *(int*)target += (int)draws;
        }
        else
        {
            TUpdate.Add((double*)target, added);
        }

        return isUsual ? cell : cell + stride;
    }

    private readonly struct Yes;

    private readonly struct No;
}
