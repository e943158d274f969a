using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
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
    /// <summary>Runs a kernel on some rows: where they lie if that is one dense piece, and otherwise on a copy.</summary>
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
            case DenseColumn<byte> bytes:
                Run(bytes.Values.Span.Slice(start, length), width, ref kernel);
                break;
            case DenseColumn<float> floats:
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
        where TStored : unmanaged, INumberBase<TStored>
    {
        if (typeof(TStored) == typeof(double))
        {
            return TLanes.Load((double*)source);
        }

        if (typeof(TLanes) == typeof(Lanes512<double>))
        {
            return Unsafe.BitCast<Vector512<double>, TLanes>(LoadEight(source));
        }

        if (typeof(TLanes) == typeof(Lanes256<double>))
        {
            return Unsafe.BitCast<Vector256<double>, TLanes>(LoadFour(source));
        }

        return typeof(TLanes) == typeof(Lanes128<double>)
            ? Unsafe.BitCast<Vector128<double>, TLanes>(LoadTwo(source))
            : TLanes.Broadcast(double.CreateTruncating(*source));
    }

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

    [MethodImpl(Simd.Inline)]
    private static Vector512<double> LoadEight<TStored>(TStored* source)
        where TStored : unmanaged, INumberBase<TStored>
    {
        if (!Avx512F.IsSupported)
        {
            return Vector512.Create(LoadFour(source), LoadFour(source + 4));
        }

        return typeof(TStored) == typeof(float)
            ? Avx512F.ConvertToVector512Double(Vector256.Load((float*)source))
            : Avx512F.ConvertToVector512Double(Avx2.ConvertToVector256Int32((byte*)source));
    }

    [MethodImpl(Simd.Inline)]
    private static Vector256<double> LoadFour<TStored>(TStored* source)
        where TStored : unmanaged, INumberBase<TStored>
    {
        if (!Avx.IsSupported)
        {
            return Vector256.Create(LoadTwo(source), LoadTwo(source + 2));
        }

        return typeof(TStored) == typeof(float)
            ? Avx.ConvertToVector256Double(Vector128.Load((float*)source))
            : Avx.ConvertToVector256Double(Sse41.ConvertToVector128Int32((byte*)source));
    }

    [MethodImpl(Simd.Inline)]
    private static Vector128<double> LoadTwo<TStored>(TStored* source)
        where TStored : unmanaged, INumberBase<TStored> => typeof(TStored) == typeof(float)
        ? Vector128.WidenLower(Vector128.CreateScalarUnsafe(Unsafe.ReadUnaligned<double>(source)).AsSingle())
        : Vector128.Create(double.CreateTruncating(source[0]), double.CreateTruncating(source[1]));
}
