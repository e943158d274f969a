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
    private const int SlabBytes = 384 * 1024;
    private const int MaxSlabDepth = 400;
    private const int TileRows = 6;

    // With so few rows on the left, packing the right side costs more than it saves.
    private const int MaxRowsUnpacked = 2 * TileRows;

    public readonly int Depth => depth;

    public int FirstRow { get; init; }

    public int EndRow { get; init; }

    public int FirstColumn { get; init; }

    public int EndColumn { get; init; }

    public bool RightIsPacked { get; init; }

    public bool Accumulate { get; init; }

    /// <summary>Whether tiles wholly above the diagonal may be skipped.</summary>
    public bool LowerOnly { get; init; }

    public CancellationToken Cancellation { get; set; }

    [MethodImpl(Simd.Hot)]
    public readonly void Run<TLanes>()
        where TLanes : struct, ILanes<TLanes, T>
    {
        int slabs = Math.Max(1, (depth + MaxSlabDepth - 1) / MaxSlabDepth);
        int slabDepth = Math.Max(1, (depth + slabs - 1) / slabs);
        int panelWidth = Packing<T>.PanelWidth<TLanes>();
        int slabWidth = Math.Min(SlabBytes / sizeof(T) / slabDepth / panelWidth * panelWidth, Alignment.RoundUp(EndColumn, panelWidth));
        bool inPlace = !RightIsPacked && right.ColumnStep == 1 && EndRow - FirstRow <= MaxRowsUnpacked;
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
                        Sweep<TLanes>(slab, right.Start + ((nint)first * depth), panelDepth: depth, skipped: top);
                    }
                    else if (first < endInPlace)
                    {
                        Sweep<TLanes>(slab, right.At(top, first).Start, panelDepth: 0, skipped: 0);
                    }
                    else
                    {
                        new Packing<T>(right.At(top, first), height, end - first, Alignment.Up(pinned)).Run<TLanes>();
                        Sweep<TLanes>(slab, Alignment.Up(pinned), panelDepth: height, skipped: 0);
                    }
                }
            }
        }
    }

    /// <summary>Multiplies all rows by one slab.</summary>
    /// <param name="slab">The part of the right side.</param>
    /// <param name="panels">Its first panel.</param>
    /// <param name="panelDepth">How many rows each panel has, or 0 if the slab is not packed.</param>
    /// <param name="skipped">How many of each panel's rows lie above the slab.</param>
    [MethodImpl(Simd.Hot)]
    private readonly void Sweep<TLanes>(Slab slab, T* panels, int panelDepth, int skipped)
        where TLanes : struct, ILanes<TLanes, T>
    {
        int panelWidth = Packing<T>.PanelWidth<TLanes>();
        T* spare = stackalloc T[TileRows * Packing<T>.PanelWidth<TLanes>()];
        bool accumulate = Accumulate || slab.Top > 0;
        for (int row = FirstRow, rows; row < EndRow; row += rows)
        {
            rows = (EndRow - row) switch { 8 => 4, >= TileRows => TileRows, >= 4 => 4, _ => 1 };
            MatrixPointer<T> a = left.At(row, slab.Top);
            int end = LowerOnly ? Math.Min(slab.End, row + rows) : slab.End;
            for (int column = slab.First; column < end; column += panelWidth)
            {
                int width = Math.Min(panelWidth, slab.End - column);
                int vectors = (width + TLanes.Count - 1) / TLanes.Count;
                int padded = vectors * TLanes.Count;
                MatrixPointer<T> b = panelDepth == 0
                    ? new(panels + (column - slab.First), right.RowStep, 1)
                    : new(panels + ((nint)(column - slab.First) * panelDepth) + ((nint)skipped * padded), padded, 1);
                MatrixPointer<T> c = result.At(row, column);
                if (padded == width)
                {
                    ProductTile<TLanes, T, TTerm>.Run(rows, vectors, a, b, c, slab.Height, accumulate);
                    continue;
                }

                var whole = new MatrixPointer<T>(spare, padded, 1);
                if (accumulate)
                {
                    new Span<T>(spare, rows * padded).Clear();
                    Copy(c, whole, rows, width);
                }

                ProductTile<TLanes, T, TTerm>.Run(rows, vectors, a, b, whole, slab.Height, accumulate);
                Copy(whole, c, rows, width);
            }
        }
    }

    [MethodImpl(Simd.Inline)]
    private static void Copy(MatrixPointer<T> from, MatrixPointer<T> to, int rows, int width)
    {
        for (int row = 0; row < rows; row++)
        {
            new Span<T>(from.Start + (row * from.RowStep), width).CopyTo(new Span<T>(to.Start + (row * to.RowStep), width));
        }
    }

    private readonly record struct Slab(int Top, int Height, int First, int End);
}
