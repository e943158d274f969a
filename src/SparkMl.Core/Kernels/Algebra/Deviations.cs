using System.Diagnostics.CodeAnalysis;
using System.Numerics;
using System.Runtime.CompilerServices;
using SparkMl.Kernels;

namespace SparkMl.Authoring;

/// <summary>Reads rows as their differences from an origin.</summary>
[Experimental(Experiments.LowLevel)]
public static unsafe class Deviations
{
    /// <summary>Copies as many whole rows as fill <paramref name="destination" />, less the origin.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Read(NumericColumn vectors, int firstRow, ReadOnlySpan<double> origin, Span<double> destination, Cpu cpu)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(origin.Length, vectors.Width);
        int rows = vectors.WholeRows(firstRow, destination.Length);
        fixed (double* from = origin, to = destination)
        {
            var kernel = new Block(from, origin.Length, rows, to);
            StoredRows.Run(vectors, firstRow, rows, cpu.Width, ref kernel);
        }
    }

    /// <summary>Subtracts the origin from adjacent columns of some rows. Each row's last vector overlaps the one before it.</summary>
    [MethodImpl(Simd.Hot)]
    internal static void Copy<TLanes, TStored>(
        TStored* from, nint fromStep, double* origin, double* to, nint toStep, int rows, nint columns)
        where TLanes : struct, ILanes<TLanes, double>
        where TStored : unmanaged, INumberBase<TStored>
    {
        nint last = columns - TLanes.Count;
        if (last < 0)
        {
            Copy<ScalarLane<double>, TStored>(from, fromStep, origin, to, toStep, rows, columns);
            return;
        }

        for (; rows > 0; rows--, from += fromStep, to += toStep)
        {
            for (nint column = 0; column < last; column += TLanes.Count)
            {
                (StoredRows.Load<TLanes, TStored>(from + column) - TLanes.Load(origin + column)).Store(to + column);
            }

            (StoredRows.Load<TLanes, TStored>(from + last) - TLanes.Load(origin + last)).Store(to + last);
        }
    }

    private readonly struct Block(double* origin, int width, int count, double* destination) : IRowsKernel
    {
        [MethodImpl(Simd.Inline)]
        public void Run<TLanes, TStored>(TStored* rows)
            where TLanes : struct, ILanes<TLanes, double>
            where TStored : unmanaged, INumberBase<TStored> => Copy<TLanes, TStored>(rows, width, origin, destination, width, count, width);
    }
}
