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

    public int Size;

    /// <summary>The distance from one row's bin to the next's.</summary>
    public nint RowStep;

    /// <summary>Those of the first feature.</summary>
    public BinCells<TUpdate> Cells;

    /// <summary>Adds rows, and asks for those ahead of each that comes before an end.</summary>
    /// <remarks>A type of so many bytes stands for the number of features, so that the loop is compiled for it.</remarks>
    [MethodImpl(Simd.Inline)]
    public readonly void Add(RowEntry* entries, RowAmounts* amounts, int count, RowEntry* fetchEnd)
    {
        delegate*<in FeatureGroup<TUpdate>, RowEntry*, RowAmounts*, int, RowEntry*, void> loop = Size switch
        {
            1 => LoopFor<byte>(),
            2 => LoopFor<InlineArray2<byte>>(),
            3 => LoopFor<InlineArray3<byte>>(),
            4 => LoopFor<InlineArray4<byte>>(),
            5 => LoopFor<InlineArray5<byte>>(),
            6 => LoopFor<InlineArray6<byte>>(),
            _ => LoopFor<InlineArray7<byte>>(),
        };
        loop(this, entries, amounts, count, fetchEnd);
    }

    [MethodImpl(Simd.Inline)]
    private readonly delegate*<in FeatureGroup<TUpdate>, RowEntry*, RowAmounts*, int, RowEntry*, void> LoopFor<TSize>() =>
        Cells.Lanes == 2 ? &Loop<TSize, TwoLanes> : &Loop<TSize, AnyLanes>;

    [MethodImpl(Simd.Hot)]
    private static void Loop<TSize, TLanes>(
        in FeatureGroup<TUpdate> group, RowEntry* entry, RowAmounts* amounts, int count, RowEntry* fetchEnd)
    {
        nint lanes = typeof(TLanes) == typeof(TwoLanes) ? 2 : group.Cells.Lanes;
        nint binBytes = lanes * BinCells<TUpdate>.CellBytes;
        nint stride = group.Cells.FeatureBytes;
        nint rowStep = group.RowStep;
        byte* cells = group.Cells.First;
        byte* a = (byte*)group.Bins[0];
        byte* b = (byte*)group.Bins[1];
        byte* c = (byte*)group.Bins[2];
        byte* d = (byte*)group.Bins[3];
        byte* e = (byte*)group.Bins[4];
        byte* f = (byte*)group.Bins[5];
        byte* g = (byte*)group.Bins[6];
        for (RowEntry* end = entry + count; entry < end; entry++, amounts++)
        {
            if (entry < fetchEnd)
            {
                Fetch<TSize>(entry[RowsAhead].Row * rowStep, rowStep, a, b, c, d, e, f, g);
            }

            (nint lane, Vector128<double> added) = TUpdate.Of(entry, amounts, lanes);
            byte* cell = cells + (lane * BinCells<TUpdate>.CellBytes);
            nint row = entry->Row * rowStep;
            int draws = entry->Count;
            cell = Put<TSize, TLanes>(0, a, row, cell, binBytes, stride, draws, added);
            cell = Put<TSize, TLanes>(1, b, row, cell, binBytes, stride, draws, added);
            cell = Put<TSize, TLanes>(2, c, row, cell, binBytes, stride, draws, added);
            cell = Put<TSize, TLanes>(3, d, row, cell, binBytes, stride, draws, added);
            cell = Put<TSize, TLanes>(4, e, row, cell, binBytes, stride, draws, added);
            cell = Put<TSize, TLanes>(5, f, row, cell, binBytes, stride, draws, added);
            Put<TSize, TLanes>(6, g, row, cell, binBytes, stride, draws, added);
        }
    }

    // In a short row, the first and the last feature bring the others along.
    [MethodImpl(Simd.Inline)]
    private static void Fetch<TSize>(nint row, nint rowStep, byte* a, byte* b, byte* c, byte* d, byte* e, byte* f, byte* g)
    {
        int size = Unsafe.SizeOf<TSize>();
        Prefetch.Of(in a[row]);
        Prefetch.Of(in (size > 6 ? g : size > 5 ? f : size > 4 ? e : size > 3 ? d : size > 2 ? c : size > 1 ? b : a)[row]);
        if (size > 2 && rowStep > 2 * Alignment.CacheLine)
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
    private static byte* Put<TSize, TLanes>(
        int place, byte* bins, nint row, byte* cell, nint binBytes, nint stride, int draws, Vector128<double> added)
    {
        if (place >= Unsafe.SizeOf<TSize>())
        {
            return cell;
        }

        // With two lanes all distances are constants, which become part of the instruction.
        bool hasTwoLanes = typeof(TLanes) == typeof(TwoLanes);
        byte* target = hasTwoLanes
            ? cell + ((nint)bins[row] * 2 * BinCells<TUpdate>.CellBytes) + (place * BinCells<TUpdate>.TwoLaneBytes)
            : cell + (bins[row] * binBytes);
        if (BinCells<TUpdate>.AreInts)
        {
            *(int*)target += draws;
        }
        else
        {
            TUpdate.Add((double*)target, added);
        }

        return hasTwoLanes ? cell : cell + stride;
    }

    private readonly struct TwoLanes;

    private readonly struct AnyLanes;
}
