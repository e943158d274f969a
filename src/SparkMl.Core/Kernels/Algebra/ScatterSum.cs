using System.Diagnostics.CodeAnalysis;
using System.Numerics;
using System.Runtime.CompilerServices;
using SparkMl.Kernels;

namespace SparkMl.Authoring;

/// <summary>Sums the products of all pairs of positions over some rows' deviations from an origin, in doubles.</summary>
/// <remarks>
/// A block of rows is centred straight into panels of three vectors, which serve as both sides of the product. The sums are kept in
/// squares, one for each pair of panels. Each is one chain of multiply-adds in the order of the rows, as in <see cref="MatrixProduct" />.
/// </remarks>
[Experimental(Experiments.LowLevel)]
public sealed unsafe class ScatterSum : IDisposable
{
    private const int BlockRows = 128;
    private const int TileVectors = 3;

    // Whole tiles in both directions: those of 512 bits, and those of any narrower vectors.
    private const int WideSide = 24;
    private const int NarrowSide = 12;

    // So many columns of a block stay in the second-level cache, while the panels before them go by.
    private const int StripColumns = 192;

    // Few enough for the processor to follow each as a stream.
    private const int RowsPackedTogether = 16;

    private readonly int _width;
    private readonly Cpu _cpu;
    private readonly int _side;
    private readonly int _panelCount;
    private readonly Rented<double> _panels;
    private readonly Rented<double> _squares;

    /// <summary>Starts with no rows of some width.</summary>
    public ScatterSum(int width, Cpu cpu)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(width);
        _width = width;
        _cpu = cpu;
        _side = cpu.Width == SimdWidth.Bits512 ? WideSide : NarrowSide;
        _panelCount = ((width - 1) / _side) + 1;
        _squares = new Rented<double>(NumericColumn.CheckedSize(_panelCount * (_panelCount + 1L) / 2, _side * _side));
        _panels = new Rented<double>(_panelCount * PanelLength);
        _squares.Span.Clear();
        _panels.Span[^PanelLength..].Clear();
    }

    private int PanelLength => BlockRows * _side;

    /// <summary>Adds all rows of a column.</summary>
    public void Add(NumericColumn vectors, ReadOnlySpan<double> origin)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(vectors.Width, _width);
        ArgumentOutOfRangeException.ThrowIfNotEqual(origin.Length, _width);
        fixed (double* from = origin, panels = _panels.Span, squares = _squares.Span)
        {
            for (int first = 0; first < vectors.RowCount; first += BlockRows)
            {
                int rows = Math.Min(BlockRows, vectors.RowCount - first);
                var block = new Block(this, from, panels, squares, rows);
                StoredRows.Run(vectors, first, rows, _cpu.Width, ref block);
            }
        }
    }

    /// <summary>Writes the lower triangle of the sums, row after row.</summary>
    [MethodImpl(Simd.Hot)]
    public void CopyTo(Span<double> triangle)
    {
        ReadOnlySpan<double> squares = _squares.Span;
        for (int row = 0; row < _width; row++)
        {
            for (int panel = 0, column = 0; column <= row; panel++, column += _side)
            {
                int length = Math.Min(_side, row + 1 - column);
                squares.Slice(StartOf(row, panel), length).CopyTo(triangle);
                triangle = triangle[length..];
            }
        }
    }

    /// <inheritdoc />
    public void Dispose()
    {
        _panels.Dispose();
        _squares.Dispose();
    }

    // The squares of a panel's columns lie one below the other, from the diagonal down.
    [MethodImpl(Simd.Inline)]
    private int StartOf(int row, int panel) => (((panel * _panelCount) - (panel * (panel + 1) / 2)) * _side * _side) + (row * _side);

    private readonly struct Block(ScatterSum owner, double* origin, double* panels, double* squares, int count) : IRowsKernel
    {
        [MethodImpl(Simd.Hot)]
        public void Run<TLanes, TStored>(TStored* rows)
            where TLanes : struct, ILanes<TLanes, double>
            where TStored : unmanaged, INumberBase<TStored>
        {
            int width = owner._width;
            int side = owner._side;
            for (int row = 0; row < count; row += RowsPackedTogether)
            {
                int some = Math.Min(RowsPackedTogether, count - row);
                for (int column = 0; column < width; column += side)
                {
                    double* panel = panels + (column * BlockRows) + (row * side);
                    TStored* values = rows + (row * width) + column;
                    Deviations.Copy<TLanes, TStored>(values, width, origin + column, panel, side, some, Math.Min(side, width - column));
                }
            }

            if (width > StripColumns && owner._cpu.HasIdleThreads)
            {
                AddInParallel<TLanes>();
            }
            else
            {
                AddStrips<TLanes>(0, width, (byte*)(rows + (count * width)), sizeof(TStored));
            }
        }

        // The longest strips go first.
        private void AddInParallel<TLanes>()
            where TLanes : struct, ILanes<TLanes, double>
        {
            Block block = this;
            int height = 2 * owner._side;
            int width = owner._width;
            int strips = ((width - 1) / height) + 1;
            owner._cpu.For(strips, i =>
            {
                int top = (strips - 1 - i) * height;
                block.AddStrips<TLanes>(top, Math.Min(width, top + height), next: null, valueBytes: 0);
            });
        }

        /// <summary>Adds to some rows of the triangle. Meanwhile it asks for the next block, whose values have some size.</summary>
        [MethodImpl(Simd.Hot)]
        private void AddStrips<TLanes>(int firstRow, int endRow, byte* next, int valueBytes)
            where TLanes : struct, ILanes<TLanes, double>
        {
            int side = TLanes.Count == Lanes512<double>.Count ? WideSide : NarrowSide;
            int tileRows = TLanes.Has32Registers ? 6 : 4;
            int tileColumns = TileVectors * TLanes.Count;
            int share = 2 * valueBytes * count * tileRows * tileColumns / (endRow + tileColumns);
            for (int top = firstRow; top < endRow; top += StripColumns)
            {
                owner._cpu.Cancellation.ThrowIfCancellationRequested();
                int bottom = Math.Min(top + StripColumns, endRow);
                for (int column = 0; column < bottom; column += tileColumns)
                {
                    MatrixPointer<double> right = new(ValuesOf(column, side), side, 1);
                    double* firstSums = squares + owner.StartOf(0, column / side) + (column % side);
                    for (int row = Math.Max(top, column / tileRows * tileRows); row < bottom; row += tileRows, next += share)
                    {
                        MatrixPointer<double> left = new(ValuesOf(row, side), 1, side);
                        MatrixPointer<double> sums = new(firstSums + (row * side), side, 1);
                        if (share > 0)
                        {
                            Prefetch.Of(next, share);
                        }

                        int vectors = Math.Min(TileVectors, ((Math.Min(row + tileRows, bottom) - 1 - column) / TLanes.Count) + 1);
                        ProductTile<TLanes, double, ProductTerm, AllSteps>.Run(
                            tileRows, vectors, left, right, sums, new AllSteps(count), add: true);
                    }
                }
            }
        }

        [MethodImpl(Simd.Inline)]
        private double* ValuesOf(int column, int side) => panels + (column / side * side * BlockRows) + (column % side);
    }
}
