using System.Numerics;
using System.Runtime.CompilerServices;

namespace SparkMl.Kernels;

/// <summary>The places along the inner dimension that a <see cref="ProductTile{TLanes, T, TTerm, TSteps}" /> visits.</summary>
internal interface ITileSteps
{
    int Count { get; }

    /// <summary>How far a step's place lies beyond the one before it, or for the first step beyond -1.</summary>
    nint DistanceTo(nint step);
}

internal readonly struct AllSteps(int count) : ITileSteps
{
    public int Count => count;

    public nint DistanceTo(nint step) => 1;
}

/// <summary>The columns in which a few rows are not all 0. The others would add nothing to any sum, so no bit changes.</summary>
internal readonly unsafe struct NonZeroSteps(int* places, int count) : ITileSteps
{
    /// <summary>How many more places than columns the list needs room for.</summary>
    public const int Slack = 9;

    public int Count => count;

    public nint DistanceTo(nint step) => places[step] - places[step - 1];

    /// <summary>Looks through four or six rows of finite values.</summary>
    [MethodImpl(Simd.Inline)]
    public static NonZeroSteps Find<TLanes, T>(MatrixPointer<T> matrix, int rows, int columns, int* list)
        where TLanes : struct, ILanes<TLanes, T>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        *list++ = -1;
        int* end = matrix.ColumnStep == 1
            ? AlongRows<TLanes, T>(matrix.Start, matrix.RowStep, rows, columns, list)
            : AlongColumns(matrix.Start, matrix.ColumnStep, rows, columns, list);
        return new NonZeroSteps(list, (int)(end - list));
    }

    // The last three rows are named from the end, so that with four rows some are merely looked at twice.
    [MethodImpl(Simd.Hot)]
    private static int* AlongRows<TLanes, T>(T* start, nint step, int rows, int columns, int* list)
        where TLanes : struct, ILanes<TLanes, T>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        T* last = start + ((rows - 3) * step);
        fixed (int* table = SetBits.Table)
        {
            int column = 0;
            for (; column <= columns - TLanes.Count; column += TLanes.Count)
            {
                ulong used = Used<TLanes, T>(start + column, last + column, step);
                list = SetBits.Append(list, table, used, column);
                if (TLanes.Count > 8)
                {
                    list = SetBits.Append(list, table, used >> 8, column + 8);
                }
            }

            for (; column < columns; column++)
            {
                *list = column;
                list += Used<ScalarLane<T>, T>(start + column, last + column, step);
            }
        }

        return list;
    }

    [MethodImpl(Simd.Inline)]
    private static ulong Used<TLanes, T>(T* upper, T* lower, nint step)
        where TLanes : struct, ILanes<TLanes, T>
        where T : unmanaged, IFloatingPointIeee754<T> => TLanes.NonZero(
            TLanes.Load(upper) | TLanes.Load(upper + step) | TLanes.Load(upper + (2 * step))
            | TLanes.Load(lower) | TLanes.Load(lower + step) | TLanes.Load(lower + (2 * step)));

    [MethodImpl(Simd.Hot)]
    private static int* AlongColumns<T>(T* start, nint step, int rows, int columns, int* list)
        where T : unmanaged
    {
        nint last = (rows * sizeof(T) / sizeof(long)) - 1;
        for (int column = 0; column < columns; column++, start += step)
        {
            var words = (long*)start;
            long bits = words[0] | words[1] | words[last] | (sizeof(T) == sizeof(long) ? words[2] | words[3] | words[last - 1] : 0);
            *list = column;
            list += bits != 0 ? 1 : 0;
        }

        return list;
    }
}
