using System.Numerics;
using System.Runtime.CompilerServices;

namespace SparkMl.Kernels;

/// <summary>The right-hand side of many products, copied once into the order in which they read it. Immutable.</summary>
public sealed unsafe class PackedMatrix<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Packs a matrix of floats or doubles for the vector width of <paramref name="cpu" />.</summary>
    public PackedMatrix(MatrixSpan<T> matrix, Cpu? cpu = null)
    {
        Rows = matrix.Rows;
        Columns = matrix.Columns;
        Width = (cpu ?? Cpu.Default).Width;
        Panels = new AlignedArray<T>((long)Rows * Alignment.RoundUp(Columns, Alignment.CacheLine / sizeof(T)));
        fixed (T* values = matrix.Values)
        {
            var packing = new Packing<T>(new MatrixPointer<T>(values, matrix.RowStep, matrix.ColumnStep), Rows, Columns, Panels.Pointer);
            Simd.Run<Packing<T>, T>(Width, ref packing);
        }
    }

    /// <summary>The number of rows.</summary>
    public int Rows { get; }

    /// <summary>The number of columns.</summary>
    public int Columns { get; }

    internal SimdWidth Width { get; }

    internal AlignedArray<T> Panels { get; }
}

/// <summary>Copies a matrix into panels as wide as a tile, each row after row. The last is padded to whole vectors.</summary>
internal readonly unsafe struct Packing<T>(MatrixPointer<T> source, int rows, int columns, T* panels) : IKernel<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Few enough for the processor to follow each as a stream.
    private const int RowsTogether = 8;

    [MethodImpl(Simd.Inline)]
    public static int PanelWidth<TLanes>()
        where TLanes : struct, ILanes<TLanes, T> => TLanes.Count * (TLanes.Has32Registers ? 4 : 2);

    [MethodImpl(Simd.Hot)]
    public void Run<TLanes>()
        where TLanes : struct, ILanes<TLanes, T>
    {
        int together = source.ColumnStep == 1 ? RowsTogether : rows;
        for (int top = 0; top < rows; top += together)
        {
            Copy<TLanes>(top, top + Math.Min(together, rows - top));
        }
    }

    [MethodImpl(Simd.Inline)]
    private void Copy<TLanes>(int top, int bottom)
        where TLanes : struct, ILanes<TLanes, T>
    {
        nint step = source.ColumnStep;
        for (int first = 0; first < columns; first += PanelWidth<TLanes>())
        {
            int width = Math.Min(PanelWidth<TLanes>(), columns - first);
            int padded = Alignment.RoundUp(width, TLanes.Count);
            T* to = panels + ((nint)first * rows) + ((nint)top * padded);
            for (int row = top; row < bottom; row++, to += padded)
            {
                T* from = source.At(row, first).Start;
                int column = 0;

                // Where the matrix goes on, the padding may as well be its next values: those lanes are thrown away.
                int readable = step != 1 ? 0 : (int)Math.Min(padded, ((rows - 1 - row) * source.RowStep) + columns - first);
                for (; column <= readable - TLanes.Count; column += TLanes.Count)
                {
                    TLanes.Load(from + column).Store(to + column);
                }

                for (; column < padded; column++)
                {
                    to[column] = column < width ? from[column * step] : T.Zero;
                }
            }
        }
    }
}
