using System.Numerics;
using System.Runtime.CompilerServices;
using SparkMl.Kernels;

namespace SparkMl;

/// <summary>A computation in doubles that reads rows of bytes, floats or doubles through <see cref="StoredRows.Load" />.</summary>
internal unsafe interface IRowsKernel
{
    void Run<TLanes, TStored>(TStored* rows)
        where TLanes : struct, ILanes<TLanes, double>
        where TStored : unmanaged, INumberBase<TStored>;
}

/// <summary>Lets a kernel widen values as it loads them, which saves it a copy of the rows in doubles.</summary>
internal static unsafe class StoredRows
{
    /// <summary>Runs a kernel on some rows: where they lie if that is one piece that it can load, and otherwise on a copy.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Run<TKernel>(NumericColumn vectors, int firstRow, int rowCount, SimdWidth width, ref TKernel kernel)
        where TKernel : IRowsKernel, allows ref struct
    {
        int row = firstRow;
        NumericColumn holder = vectors is StackedColumn stacked ? stacked.Locate(ref row) : vectors;
        int start = row * vectors.Width;
        int length = rowCount * vectors.Width;
        switch (row + rowCount <= holder.RowCount ? holder : null)
        {
            case DenseColumn<byte> bytes when ConvertedLanes.AreSupported(width):
                Run(bytes.Values.Span.Slice(start, length), width, ref kernel);
                break;
            case DenseColumn<float> floats when ConvertedLanes.AreSupported(width):
                Run(floats.Values.Span.Slice(start, length), width, ref kernel);
                break;
            case DenseColumn<double> doubles:
                Run(doubles.Values.Span.Slice(start, length), width, ref kernel);
                break;
            default:
                RunOnCopy(vectors, firstRow, length, width, ref kernel);
                break;
        }
    }

    /// <summary>Loads as many values as there are lanes, and reads no further.</summary>
    [MethodImpl(Simd.Inline)]
    public static TLanes Load<TLanes, TStored>(TStored* source)
        where TLanes : struct, ILanes<TLanes, double>
        where TStored : unmanaged, INumberBase<TStored> => typeof(TLanes) == typeof(ScalarLane<double>)
        ? TLanes.Broadcast(double.CreateTruncating(*source))
        : ConvertedLanes.Load<TLanes, double, TStored>(source);

    private static void RunOnCopy<TKernel>(NumericColumn vectors, int firstRow, int length, SimdWidth width, ref TKernel kernel)
        where TKernel : IRowsKernel, allows ref struct
    {
        using var copy = new Rented<double>(length);
        vectors.Read(firstRow, copy.Span);
        Run<TKernel, double>(copy.Span, width, ref kernel);
    }

    [MethodImpl(Simd.Hot)]
    private static void Run<TKernel, TStored>(ReadOnlySpan<TStored> values, SimdWidth width, ref TKernel kernel)
        where TKernel : IRowsKernel, allows ref struct
        where TStored : unmanaged, INumberBase<TStored>
    {
        fixed (TStored* rows = values)
        {
            switch (width)
            {
                case SimdWidth.Bits512:
                    kernel.Run<Lanes512<double>, TStored>(rows);
                    break;
                case SimdWidth.Bits256:
                    kernel.Run<Lanes256<double>, TStored>(rows);
                    break;
                case SimdWidth.Bits128:
                    kernel.Run<Lanes128<double>, TStored>(rows);
                    break;
                default:
                    kernel.Run<ScalarLane<double>, TStored>(rows);
                    break;
            }
        }
    }
}
