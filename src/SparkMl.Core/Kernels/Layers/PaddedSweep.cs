using System.Numerics;
using System.Runtime.CompilerServices;

namespace SparkMl.Kernels;

/// <summary>The loops of a <see cref="PaddedProduct{T}" />: bands of rows cross a slab of the right side that stays in cache.</summary>
internal unsafe struct PaddedSweep<T, TStored>(int rows, int depth, int columns, bool skipsZeros, Lookahead? ahead) : IKernel<T>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TStored : unmanaged
{
    private const int SlabBytes = 256 * 1024;
    private const int LeastSlabDepth = 128;
    private const int MostSlabDepth = 512;
    private const int NearBytes = 32 * 1024;
    private const int LeastNearDepth = 64;
    private const int BandRows = 6;

    public MatrixPointer<T> Left;
    public MatrixPointer<TStored> Right;
    public MatrixPointer<T> Result;

    /// <summary>What the sums start from. Without an address, they start from 0.</summary>
    public MatrixPointer<T> Start;

    [MethodImpl(Simd.Hot)]
    public readonly void Run<TLanes>()
        where TLanes : struct, ILanes<TLanes, T>
    {
        int* list = stackalloc int[MostSlabDepth + NonZeroSteps.Slack];
        int slabs = ((depth - 1) / DeepestSlab()) + 1;
        int slabDepth = ((depth - 1) / slabs) + 1;

        // If there are two bands at most, a narrow slab is still in the first-level cache for the second.
        int panel = 4 * TLanes.Count;
        int slabWidth = rows <= 2 * BandRows && !skipsZeros ? panel : Alignment.RoundUp(SlabBytes / sizeof(T) / slabDepth, panel);
        for (int top = 0; top < depth; top += slabDepth)
        {
            int height = Math.Min(slabDepth, depth - top);
            for (int first = 0; first < columns; first += slabWidth)
            {
                for (int row = 0, count; row < rows; row += count)
                {
                    count = (rows - row) switch { 7 or 8 => 4, 9 or 10 => 5, int rest => Math.Min(rest, BandRows) };
                    var band = new Band(row, count, top, height, first, Math.Min(columns, first + slabWidth));
                    if (skipsZeros && count is 4 or BandRows)
                    {
                        Cross<TLanes, NonZeroSteps>(band, NonZeroSteps.Find<TLanes, T>(Left.At(row, top), count, height, list));
                    }
                    else
                    {
                        Cross<TLanes, AllSteps>(band, new AllSteps(height));
                    }
                }
            }
        }
    }

    // A slab of few columns fits the first-level cache, and is still deep enough to pay for loading its sums.
    [MethodImpl(Simd.Inline)]
    private readonly int DeepestSlab()
    {
        int near = NearBytes / Alignment.RoundUp(columns, PaddedMatrix<T>.Line) / sizeof(T);
        return near >= LeastNearDepth && !skipsZeros ? near : Math.Clamp(SlabBytes / sizeof(T) / columns, LeastSlabDepth, MostSlabDepth);
    }

    // As wide as the registers allow.
    [MethodImpl(Simd.Inline)]
    private static int PanelWidth<TLanes>(int rows)
        where TLanes : struct, ILanes<TLanes, T> => TLanes.Count * (TLanes.Has32Registers || rows <= 2 ? 4 : 2);

    [MethodImpl(Simd.Inline)]
    private readonly void Cross<TLanes, TSteps>(in Band band, TSteps steps)
        where TLanes : struct, ILanes<TLanes, T>
        where TSteps : struct, ITileSteps
    {
        switch (band.Rows)
        {
            case BandRows:
                Cross<TLanes, TSteps, Six>(band, steps);
                break;
            case 5:
                Cross<TLanes, TSteps, Five>(band, steps);
                break;
            case 4:
                Cross<TLanes, TSteps, Four>(band, steps);
                break;
            case 3:
                Cross<TLanes, TSteps, Three>(band, steps);
                break;
            case 2:
                Cross<TLanes, TSteps, Two>(band, steps);
                break;
            default:
                Cross<TLanes, TSteps, One>(band, steps);
                break;
        }
    }

    [MethodImpl(Simd.Hot)]
    private readonly void Cross<TLanes, TSteps, TRows>(in Band band, TSteps steps)
        where TLanes : struct, ILanes<TLanes, T>
        where TSteps : struct, ITileSteps
        where TRows : unmanaged, ICount
    {
        for (int column = band.First; column < band.End; column += PanelWidth<TLanes>(sizeof(TRows)))
        {
            int width = Math.Min(PanelWidth<TLanes>(sizeof(TRows)), band.End - column);
            Lookahead.Cursor cursor = Lookahead.Take(ahead, sizeof(TRows) * width * band.Height, steps.Count, Result.Start);
            switch ((width + TLanes.Count - 1) / TLanes.Count)
            {
                case 4:
                    Tile<TLanes, TSteps, TRows, Four>(band, column, steps, cursor);
                    break;
                case 3:
                    Tile<TLanes, TSteps, TRows, Three>(band, column, steps, cursor);
                    break;
                case 2:
                    Tile<TLanes, TSteps, TRows, Two>(band, column, steps, cursor);
                    break;
                default:
                    Tile<TLanes, TSteps, TRows, One>(band, column, steps, cursor);
                    break;
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private readonly void Tile<TLanes, TSteps, TRows, TVectors>(in Band band, int column, TSteps steps, in Lookahead.Cursor ask)
        where TLanes : struct, ILanes<TLanes, T>
        where TSteps : struct, ITileSteps
        where TRows : unmanaged, ICount
        where TVectors : unmanaged, ICount
    {
        TileRow<TLanes, T, TVectors> c0 = default, c1 = default, c2 = default, c3 = default, c4 = default, c5 = default;
        MatrixPointer<T> from = band.Top > 0 ? Result : Start;
        if (from.Start != null)
        {
            T* start = from.Start + (band.Row * from.RowStep) + column;
            c0 = TileRow<TLanes, T, TVectors>.Load(start);
            if (sizeof(TRows) > 1)
            {
                c1 = TileRow<TLanes, T, TVectors>.Load(start + from.RowStep);
            }

            if (sizeof(TRows) > 2)
            {
                c2 = TileRow<TLanes, T, TVectors>.Load(start + (2 * from.RowStep));
            }

            if (sizeof(TRows) > 3)
            {
                c3 = TileRow<TLanes, T, TVectors>.Load(start + (3 * from.RowStep));
            }

            if (sizeof(TRows) > 4)
            {
                c4 = TileRow<TLanes, T, TVectors>.Load(start + (4 * from.RowStep));
            }

            if (sizeof(TRows) > 5)
            {
                c5 = TileRow<TLanes, T, TVectors>.Load(start + (5 * from.RowStep));
            }
        }

        // Distances are in bytes, so that an address takes no instruction of its own.
        nint oneRow = Left.RowStep * sizeof(T);
        nint threeRows = 3 * oneRow;
        nint fiveRows = 5 * oneRow;
        nint leftStep = Left.ColumnStep * sizeof(T);
        nint rightStep = Right.RowStep * sizeof(TStored);
        byte* left = (byte*)Left.Start + (band.Row * oneRow) + ((band.Top - 1) * leftStep);
        byte* right = (byte*)(Right.Start + column) + ((band.Top - 1) * rightStep);
        Lookahead.Cursor cursor = ask;
        for (nint step = 0, count = steps.Count; step < count; step++)
        {
            nint distance = steps.DistanceTo(step);
            left += distance * leftStep;
            right += distance * rightStep;
            cursor.Step();
            var line = TileRow<TLanes, T, TVectors>.Convert((TStored*)right);
            c0.Add<ProductTerm>(*(T*)left, line);
            if (sizeof(TRows) > 1)
            {
                c1.Add<ProductTerm>(*(T*)(left + oneRow), line);
            }

            if (sizeof(TRows) > 2)
            {
                c2.Add<ProductTerm>(*(T*)(left + (2 * oneRow)), line);
            }

            if (sizeof(TRows) > 3)
            {
                c3.Add<ProductTerm>(*(T*)(left + threeRows), line);
            }

            if (sizeof(TRows) > 4)
            {
                c4.Add<ProductTerm>(*(T*)(left + (4 * oneRow)), line);
            }

            if (sizeof(TRows) > 5)
            {
                c5.Add<ProductTerm>(*(T*)(left + fiveRows), line);
            }
        }

        nint resultRow = Result.RowStep;
        T* result = Result.Start + (band.Row * resultRow) + column;
        c0.Store(result);
        if (sizeof(TRows) > 1)
        {
            c1.Store(result + resultRow);
        }

        if (sizeof(TRows) > 2)
        {
            c2.Store(result + (2 * resultRow));
        }

        if (sizeof(TRows) > 3)
        {
            c3.Store(result + (3 * resultRow));
        }

        if (sizeof(TRows) > 4)
        {
            c4.Store(result + (4 * resultRow));
        }

        if (sizeof(TRows) > 5)
        {
            c5.Store(result + (5 * resultRow));
        }
    }

    /// <summary>Some rows of the left side, and the slab that they cross: its rows, and its columns.</summary>
    /// <remarks>They are fields, because the compiler gives up on registers when a tile inlines too many calls.</remarks>
    private readonly struct Band(int row, int rows, int top, int height, int first, int end)
    {
        public readonly int Row = row;
        public readonly int Rows = rows;
        public readonly int Top = top;
        public readonly int Height = height;
        public readonly int First = first;
        public readonly int End = end;
    }
}
