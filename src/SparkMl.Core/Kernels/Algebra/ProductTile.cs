using System.Numerics;
using System.Runtime.CompilerServices;

namespace SparkMl.Kernels;

/// <summary>The innermost loop of the matrix product: up to six rows by four vectors of the result, held in registers.</summary>
internal static unsafe class ProductTile<TLanes, T, TTerm, TSteps>
    where TLanes : struct, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TTerm : struct, ITerm
    where TSteps : struct, ITileSteps
{
    [MethodImpl(Simd.Inline)]
    public static void Run(
        int rows, int vectors, in MatrixPointer<T> a, in MatrixPointer<T> b, in MatrixPointer<T> c, TSteps steps, bool add)
    {
        switch (rows)
        {
            case 6:
                Run<Six>(vectors, a, b, c, steps, add);
                break;
            case 4:
                Run<Four>(vectors, a, b, c, steps, add);
                break;
            default:
                Run<One>(vectors, a, b, c, steps, add);
                break;
        }
    }

    [MethodImpl(Simd.Inline)]
    private static void Run<TRows>(int vectors, in MatrixPointer<T> a, in MatrixPointer<T> b, in MatrixPointer<T> c, TSteps steps, bool add)
        where TRows : unmanaged, ICount
    {
        switch (vectors)
        {
            case 4:
                Run<TRows, Four>(a, b, c, steps, add);
                break;
            case 3:
                Run<TRows, Three>(a, b, c, steps, add);
                break;
            case 2:
                Run<TRows, Two>(a, b, c, steps, add);
                break;
            default:
                Run<TRows, One>(a, b, c, steps, add);
                break;
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void Run<TRows, TVectors>(in MatrixPointer<T> a, in MatrixPointer<T> b, in MatrixPointer<T> c, TSteps steps, bool add)
        where TRows : unmanaged, ICount
        where TVectors : unmanaged, ICount
    {
        TileRow<TLanes, T, TVectors> c0 = default, c1 = default, c2 = default, c3 = default, c4 = default, c5 = default;
        T* result = c.Start;
        nint resultRow = c.RowStep;
        if (add)
        {
            c0 = TileRow<TLanes, T, TVectors>.Load(result);
            if (sizeof(TRows) >= 4)
            {
                c1 = TileRow<TLanes, T, TVectors>.Load(result + resultRow);
                c2 = TileRow<TLanes, T, TVectors>.Load(result + (2 * resultRow));
                c3 = TileRow<TLanes, T, TVectors>.Load(result + (3 * resultRow));
            }

            if (sizeof(TRows) >= 6)
            {
                c4 = TileRow<TLanes, T, TVectors>.Load(result + (4 * resultRow));
                c5 = TileRow<TLanes, T, TVectors>.Load(result + (5 * resultRow));
            }
        }

        // Distances are in bytes, so that an address takes no instruction of its own.
        nint oneRow = a.RowStep * sizeof(T);
        nint threeRows = 3 * oneRow;
        nint fiveRows = 5 * oneRow;
        nint leftStep = a.ColumnStep * sizeof(T);
        nint rightStep = b.RowStep * sizeof(T);
        byte* left = (byte*)a.Start - leftStep;
        byte* right = (byte*)b.Start - rightStep;
        for (nint step = 0, count = steps.Count; step < count; step++)
        {
            nint distance = steps.DistanceTo(step);
            left += distance * leftStep;
            right += distance * rightStep;
            var line = TileRow<TLanes, T, TVectors>.Load((T*)right);
            c0.Add<TTerm>(*(T*)left, line);
            if (sizeof(TRows) >= 4)
            {
                c1.Add<TTerm>(*(T*)(left + oneRow), line);
                c2.Add<TTerm>(*(T*)(left + (2 * oneRow)), line);
                c3.Add<TTerm>(*(T*)(left + threeRows), line);
            }

            if (sizeof(TRows) >= 6)
            {
                c4.Add<TTerm>(*(T*)(left + (4 * oneRow)), line);
                c5.Add<TTerm>(*(T*)(left + fiveRows), line);
            }
        }

        c0.Store(result);
        if (sizeof(TRows) >= 4)
        {
            c1.Store(result + resultRow);
            c2.Store(result + (2 * resultRow));
            c3.Store(result + (3 * resultRow));
        }

        if (sizeof(TRows) >= 6)
        {
            c4.Store(result + (4 * resultRow));
            c5.Store(result + (5 * resultRow));
        }
    }
}
