using System.Numerics;
using System.Runtime.CompilerServices;

namespace SparkMl.Kernels;

/// <summary>The loops of <see cref="RowDots" />: up to five left rows stay in the first-level cache, and the right rows pass by.</summary>
internal unsafe struct DotSweep<T, TStored>(int leftRows, int rightRows, int length, Lookahead? ahead) : IKernel<T>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TStored : unmanaged
{
    private const int SlabBytes = 256 * 1024;
    private const int BandRows = 5;

    // So many right rows have their chains stored before those are added up.
    private const int GroupRows = 8;

    public MatrixPointer<T> Left;
    public MatrixPointer<TStored> Right;
    public MatrixPointer<T> Result;

    private static int Line => Alignment.CacheLine / sizeof(T);

    [MethodImpl(Simd.Hot)]
    public readonly void Run<TLanes>()
        where TLanes : struct, ILanes<TLanes, T>
    {
        T* room = stackalloc T[((BandRows * GroupRows) + 1) * Line];
        T* chains = Alignment.Up(room);

        // If there are two bands at most, a single group is still in the first-level cache for the second.
        int slabRows = leftRows is > BandRows and <= 2 * BandRows
            ? GroupRows
            : Alignment.RoundUp(1 + (SlabBytes / sizeof(T) / length), GroupRows);
        for (int first = 0; first < rightRows; first += slabRows)
        {
            int end = Math.Min(rightRows, first + slabRows);
            for (int row = 0, count; row < leftRows; row += count)
            {
                count = (leftRows - row) switch { 6 or 7 => 3, 8 => 4, int rest => Math.Min(rest, BandRows) };
                switch (count)
                {
                    case BandRows:
                        Cross<TLanes, Five>(row, first, end, chains);
                        break;
                    case 4:
                        Cross<TLanes, Four>(row, first, end, chains);
                        break;
                    case 3:
                        Cross<TLanes, Three>(row, first, end, chains);
                        break;
                    case 2:
                        Cross<TLanes, Two>(row, first, end, chains);
                        break;
                    default:
                        Cross<TLanes, One>(row, first, end, chains);
                        break;
                }
            }
        }
    }

    [MethodImpl(Simd.Inline)]
    private readonly void Cross<TLanes, TLeft>(int row, int first, int end, T* chains)
        where TLanes : struct, ILanes<TLanes, T>
        where TLeft : unmanaged, ICount
    {
        if (TLanes.Has32Registers || sizeof(TLeft) <= 2)
        {
            Cross<TLanes, TLeft, Four>(row, first, end, chains);
        }
        else
        {
            Cross<TLanes, TLeft, Two>(row, first, end, chains);
        }
    }

    [MethodImpl(Simd.Hot)]
    private readonly void Cross<TLanes, TLeft, TRight>(int row, int first, int end, T* chains)
        where TLanes : struct, ILanes<TLanes, T>
        where TLeft : unmanaged, ICount
        where TRight : unmanaged, ICount
    {
        T* left = Left.Start + (row * Left.RowStep);
        int steps = GroupRows / sizeof(TRight) * (length / TLanes.Count);
        for (; first < end; first += GroupRows)
        {
            Lookahead.Cursor cursor =
                Lookahead.Take(ahead, (int)Math.Min(1 << 24, (long)sizeof(TLeft) * GroupRows * length), steps, chains);
            for (int i = 0; i < GroupRows && first + i < end;)
            {
                // Among the last few rows, each stands for a whole tile.
                bool isWhole = first + i + sizeof(TRight) <= end;
                TStored* right = Right.Start + ((first + i) * Right.RowStep);
                Tile<TLanes, TLeft, TRight>(left, right, isWhole ? Right.RowStep : 0, chains + (i * Line), isWhole ? Line : 0, ref cursor);
                i += isWhole ? sizeof(TRight) : 1;
            }

            for (int i = 0; i < sizeof(TLeft); i++)
            {
                T* lines = chains + (i * GroupRows * Line);
                T* sums = Result.Start + ((row + i) * Result.RowStep) + first;
                if (first + GroupRows > end)
                {
                    new Span<T>(lines, GroupRows * Line)[((end - first) * Line)..].Clear();
                }

                LineSums.OfEight<T>(lines, sums);
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private readonly void Tile<TLanes, TLeft, TRight>(
        T* left, TStored* right, nint rightRow, T* chains, nint chainRow, ref Lookahead.Cursor ask)
        where TLanes : struct, ILanes<TLanes, T>
        where TLeft : unmanaged, ICount
        where TRight : unmanaged, ICount
    {
        Lookahead.Cursor cursor = ask;

        // Distances are in bytes, so that an address takes no instruction of its own.
        nint oneLeft = Left.RowStep * sizeof(T);
        nint threeLeft = 3 * oneLeft;
        nint oneRight = rightRow * sizeof(TStored);
        nint threeRight = 3 * oneRight;
        for (nint lane = 0; lane < Line; lane += TLanes.Count)
        {
            Pile<TLanes, T, TRight> c0 = default, c1 = default, c2 = default, c3 = default, c4 = default;
            var a = (byte*)(left + lane);
            var b = (byte*)(right + lane);
            for (var end = (byte*)(left + length); a < end; a += Alignment.CacheLine, b += Line * sizeof(TStored))
            {
                cursor.Step();
                var values = Pile<TLanes, T, TRight>.Convert<TStored>(b, oneRight, threeRight);
                c0.Add(TLanes.Load((T*)a), values);
                if (sizeof(TLeft) > 1)
                {
                    c1.Add(TLanes.Load((T*)(a + oneLeft)), values);
                }

                if (sizeof(TLeft) > 2)
                {
                    c2.Add(TLanes.Load((T*)(a + (2 * oneLeft))), values);
                }

                if (sizeof(TLeft) > 3)
                {
                    c3.Add(TLanes.Load((T*)(a + threeLeft)), values);
                }

                if (sizeof(TLeft) > 4)
                {
                    c4.Add(TLanes.Load((T*)(a + (4 * oneLeft))), values);
                }
            }

            c0.Store(chains + lane, chainRow);
            if (sizeof(TLeft) > 1)
            {
                c1.Store(chains + lane + (GroupRows * Line), chainRow);
            }

            if (sizeof(TLeft) > 2)
            {
                c2.Store(chains + lane + (2 * GroupRows * Line), chainRow);
            }

            if (sizeof(TLeft) > 3)
            {
                c3.Store(chains + lane + (3 * GroupRows * Line), chainRow);
            }

            if (sizeof(TLeft) > 4)
            {
                c4.Store(chains + lane + (4 * GroupRows * Line), chainRow);
            }
        }

        ask = cursor;
    }
}
