using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SparkMl;

/// <summary>Values stored row after row as bytes, floats or doubles.</summary>
internal sealed class DenseColumn<T>(ReadOnlyMemory<T> values, int width) : NumericColumn(CountRows(values.Length, width), width)
    where T : unmanaged, INumberBase<T>
{
    public ReadOnlyMemory<T> Values => values;

    public override long Bytes => (long)values.Length * Unsafe.SizeOf<T>();

    public override Storage Storage =>
        typeof(T) == typeof(byte) ? Storage.Bytes : typeof(T) == typeof(float) ? Storage.Floats : Storage.Doubles;

    public override double this[int row, int position = 0]
    {
        [MethodImpl(Simd.Hot)]
        get => double.CreateTruncating(Row(row)[position]);
    }

    [MethodImpl(Simd.Hot)]
    public override void Read(int firstRow, Span<double> destination) =>
        Conversions.Convert(Rows(firstRow, destination.Length), destination);

    [MethodImpl(Simd.Hot)]
    public override void Read(int firstRow, Span<float> destination) =>
        Conversions.Convert(Rows(firstRow, destination.Length), destination);

    public override NumericColumn Take(ReadOnlySpan<int> rows)
    {
        if (Width == 1)
        {
            return new DenseColumn<T>(Gather(values.Span, rows), 1);
        }

        T[] taken = GC.AllocateUninitializedArray<T>(CheckedSize(rows.Length, Width));
        for (int i = 0; i < rows.Length; i++)
        {
            Row(rows[i]).CopyTo(taken.AsSpan(i * Width));
        }

        return new DenseColumn<T>(taken, Width);
    }

    public override NumericColumn Slice(int firstRow, int rowCount) =>
        new DenseColumn<T>(values.Slice(firstRow * Width, rowCount * Width), Width);

    public override bool IsMissing(int row) => Storage != Storage.Bytes && base.IsMissing(row);

    public override (int Row, int Position)? FindBeyond(double limit) =>
        Conversions.IndexBeyond(values.Span, limit) is >= 0 and int index ? Math.DivRem(index, Width) : null;

    [MethodImpl(Simd.Hot)]
    internal override void Prefetch(int row) => Authoring.Prefetch.Of(MemoryMarshal.AsBytes(Row(row)));

    [MethodImpl(Simd.Hot)]
    public override void ReadPart(int row, int firstPosition, Span<double> destination) =>
        Conversions.Convert(Row(row).Slice(firstPosition, destination.Length), destination);

    private static int CountRows(int length, int width) => width > 0 && length % width == 0
        ? length / width
        : throw new ArgumentException($"{length} values are not whole rows of {width}.", nameof(width));

    [MethodImpl(Simd.Inline)]
    private ReadOnlySpan<T> Row(int row) => values.Span.Slice(checked(row * Width), Width);

    [MethodImpl(Simd.Inline)]
    private ReadOnlySpan<T> Rows(int firstRow, int length) => values.Span.Slice(firstRow * Width, WholeRows(firstRow, length) * Width);
}
