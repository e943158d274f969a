using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SparkMl.Kernels;

/// <summary>Rows that follow each other in one piece of a column's storage.</summary>
internal readonly struct StoredRun(NumericColumn holder, int first, int count)
{
    public NumericColumn Holder => holder;

    /// <summary>The first row's number within the holder.</summary>
    public int First => first;

    public int Count => count;

    /// <summary>Their memory, or nothing unless they are stored densely.</summary>
    public ReadOnlySpan<byte> Bytes
    {
        [MethodImpl(Simd.Inline)]
        get => holder switch
        {
            DenseColumn<float> floats => MemoryMarshal.AsBytes(In(floats)),
            DenseColumn<byte> bytes => In(bytes),
            DenseColumn<double> doubles => MemoryMarshal.AsBytes(In(doubles)),
            _ => default,
        };
    }

    /// <summary>The run with which a list of rows starts.</summary>
    [MethodImpl(Simd.Inline)]
    public static StoredRun Find(NumericColumn vectors, ReadOnlySpan<int> rows)
    {
        int first = rows[0];
        NumericColumn holder = vectors is StackedColumn stacked ? stacked.Locate(ref first) : vectors;
        int most = Math.Min(rows.Length, holder.RowCount - first);
        int count = 1;
        while (count < most && rows[count] == rows[0] + count)
        {
            count++;
        }

        return new StoredRun(holder, first, count);
    }

    [MethodImpl(Simd.Inline)]
    public ReadOnlySpan<T> In<T>(DenseColumn<T> dense)
        where T : unmanaged, INumberBase<T> => dense.Values.Span.Slice(checked(first * dense.Width), count * dense.Width);
}
