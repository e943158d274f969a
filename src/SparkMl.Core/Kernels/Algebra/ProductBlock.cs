using System.Numerics;
using System.Runtime.CompilerServices;

namespace SparkMl.Kernels;

/// <summary>One thread's rectangle of a matrix product.</summary>
/// <remarks>
/// A slab of the right side is packed to fit the second-level cache, and six rows of the left side at a time sweep across it
/// from the first-level cache. The left side is read where it lies, one value at a time, so it needs no packing.
/// </remarks>
internal unsafe struct ProductBlock<T, TTerm>(MatrixPointer<T> left, MatrixPointer<T> right, MatrixPointer<T> result, int depth)
    : IKernel<T>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TTerm : struct, ITerm
{
    // A slab's rows have 1 KB or more. Processors with AVX-512 have room for more of them.
    private const int SlabRowBytes = 1024;
    private const int WideSlabDepth = 512;
    private const int NarrowSlabDepth = 400;
    private const int TileRows = 6;

    // With so few rows on the left, packing the right side costs more than it saves.
    private const int FewRows = 2 * TileRows;

    public readonly int Depth => depth;

    public int FirstRow { get; init; }

    public int EndRow { get; init; }

    public int FirstColumn { get; init; }

    public int EndColumn { get; init; }

    public bool RightIsPacked { get; init; }

    public bool Accumulate { get; init; }

    /// <summary>Whether tiles wholly above the diagonal may be skipped.</summary>
    public bool LowerOnly { get; init; }

    /// <summary>Whether to look for zeros on the left side, and skip them.</summary>
    public bool SkipsZeros { get; init; }

    public CancellationToken Cancellation { get; set; }

    [MethodImpl(Simd.Hot)]
    public readonly void Run<TLanes>()
        where TLanes : struct, ILanes<TLanes, T>
    {
        int mostDepth = typeof(TLanes) == typeof(Lanes512<T>) ? WideSlabDepth : NarrowSlabDepth;
        int slabs = Math.Max(1, (depth + mostDepth - 1) / mostDepth);
        int slabDepth = Math.Max(1, (depth + slabs - 1) / slabs);
        int panelWidth = Packing<T>.PanelWidth<TLanes>();
        int slabValues = mostDepth * SlabRowBytes / sizeof(T);
        int slabWidth = Math.Min(slabValues / slabDepth / panelWidth * panelWidth, Alignment.RoundUp(EndColumn, panelWidth));
        bool inPlace = !RightIsPacked && right.ColumnStep == 1 && EndRow - FirstRow <= FewRows;
        int endInPlace = inPlace ? EndColumn / TLanes.Count * TLanes.Count : 0;

        using var buffer = new Rented<T>(RightIsPacked ? 0 : (slabDepth * slabWidth) + Alignment.CacheLine);
        fixed (T* pinned = buffer.Span)
        {
            for (int first = FirstColumn, end; first < EndColumn; first = end)
            {
                end = Math.Min(first + slabWidth, first < endInPlace ? endInPlace : EndColumn);
                for (int top = 0; top < Math.Max(1, depth); top += slabDepth)
                {
                    Cancellation.ThrowIfCancellationRequested();
                    int height = Math.Min(slabDepth, depth - top);
                    var slab = new Slab(top, height, first, end);
                    if (RightIsPacked)
                    {
                        Sweep<TLanes>(slab with { Panels = right.Start + ((nint)first * depth), PanelDepth = depth, Skipped = top });
                    }
                    else if (first < endInPlace)
                    {
                        Sweep<TLanes>(slab with { Panels = right.At(top, first).Start });
                    }
                    else
                    {
                        new Packing<T>(right.At(top, first), height, end - first, Alignment.Up(pinned)).Run<TLanes>();
                        Sweep<TLanes>(slab with { Panels = Alignment.Up(pinned), PanelDepth = height });
                    }
                }
            }
        }
    }

    /// <summary>Multiplies all rows by one slab.</summary>
    [MethodImpl(Simd.Hot)]
    private readonly void Sweep<TLanes>(in Slab slab)
        where TLanes : struct, ILanes<TLanes, T>
    {
        T* spare = stackalloc T[TileRows * Packing<T>.PanelWidth<TLanes>()];
        new Span<T>(spare, TileRows * Packing<T>.PanelWidth<TLanes>()).Clear();
        int* list = stackalloc int[WideSlabDepth + NonZeroSteps.Slack];
        for (int row = FirstRow; row < EndRow;)
        {
            // Each height of tile must be compiled. Among many rows, the last few therefore join some that are done already.
            int rows = EndRow - FirstRow > FewRows
                ? TileRows
                : (EndRow - row) switch { 8 => 4, >= TileRows => TileRows, >= 4 => 4, _ => 1 };
            var band = new Band(Math.Min(row, EndRow - rows), rows, Done: Math.Max(0, row + rows - EndRow));
            if (SkipsZeros && rows > 1)
            {
                var steps = NonZeroSteps.Find<TLanes, T>(left.At(band.Top, slab.Top), rows, slab.Height, list);
                Cross<TLanes, NonZeroSteps>(slab, band, steps, spare);
            }
            else
            {
                Cross<TLanes, AllSteps>(slab, band, new AllSteps(slab.Height), spare);
            }

            row += rows;
        }
    }

    /// <summary>Multiplies one band by one slab. A tile of which only a part is wanted is made in the spare.</summary>
    [MethodImpl(Simd.Hot)]
    private readonly void Cross<TLanes, TSteps>(in Slab slab, Band band, TSteps steps, T* spare)
        where TLanes : struct, ILanes<TLanes, T>
        where TSteps : struct, ITileSteps
    {
        int panelWidth = Packing<T>.PanelWidth<TLanes>();
        bool accumulate = Accumulate || slab.Top > 0;
        MatrixPointer<T> a = left.At(band.Top, slab.Top);
        if (accumulate && steps.Count == 0)
        {
            return;
        }

        int end = LowerOnly ? Math.Min(slab.End, band.Top + band.Rows) : slab.End;
        for (int column = slab.First; column < end; column += panelWidth)
        {
            int width = Math.Min(panelWidth, slab.End - column);
            int vectors = (width + TLanes.Count - 1) / TLanes.Count;
            int padded = vectors * TLanes.Count;
            MatrixPointer<T> b = slab.PanelDepth == 0
                ? new(slab.Panels + (column - slab.First), right.RowStep, 1)
                : new(slab.Panels + ((nint)(column - slab.First) * slab.PanelDepth) + ((nint)slab.Skipped * padded), padded, 1);
            bool isWhole = padded == width && band.Done == 0;
            MatrixPointer<T> c = result.At(band.Top + band.Done, column);
            MatrixPointer<T> tile = isWhole ? c : new(spare, padded, 1);
            if (!isWhole && accumulate)
            {
                Copy<TLanes>(c, tile.At(band.Done, 0), band.Rows - band.Done, width);
            }

            ProductTile<TLanes, T, TTerm, TSteps>.Run(band.Rows, vectors, a, b, tile, steps, accumulate);
            if (!isWhole)
            {
                Copy<TLanes>(tile.At(band.Done, 0), c, band.Rows - band.Done, width);
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void Copy<TLanes>(in MatrixPointer<T> from, in MatrixPointer<T> to, int rows, nint width)
        where TLanes : struct, ILanes<TLanes, T>
    {
        if (width >= TLanes.Count)
        {
            CopyVectors<TLanes>(from, to, rows, width);
        }
        else if (width >= Lanes128<T>.Count)
        {
            CopyVectors<Lanes128<T>>(from, to, rows, width);
        }
        else
        {
            CopyVectors<ScalarLane<T>>(from, to, rows, width);
        }
    }

    // A row's last vector overlaps the one before it.
    [MethodImpl(Simd.Inline)]
    private static void CopyVectors<TLanes>(MatrixPointer<T> from, MatrixPointer<T> to, int rows, nint width)
        where TLanes : struct, ILanes<TLanes, T>
    {
        nint last = width - TLanes.Count;
        for (T* source = from.Start, target = to.Start; rows > 0; rows--, source += from.RowStep, target += to.RowStep)
        {
            for (nint column = 0; column < last; column += TLanes.Count)
            {
                TLanes.Load(source + column).Store(target + column);
            }

            TLanes.Load(source + last).Store(target + last);
        }
    }

    /// <summary>The rows of the left side that one tile takes, of which the first may be done already.</summary>
    private readonly record struct Band(int Top, int Rows, int Done);

    /// <summary>A part of the right side.</summary>
    private readonly struct Slab(int top, int height, int first, int end)
    {
        public int Top => top;

        public int Height => height;

        public int First => first;

        public int End => end;

        /// <summary>Its first panel.</summary>
        public T* Panels { get; init; }

        /// <summary>How many rows each panel has, or 0 if the slab is not packed.</summary>
        public int PanelDepth { get; init; }

        /// <summary>How many of each panel's rows lie above the slab.</summary>
        public int Skipped { get; init; }
    }
}
