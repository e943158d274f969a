using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;

namespace SparkMl.MLNet;

/// <summary>A column of vectors with a fixed length.</summary>
/// <typeparam name="TRaw">The type of the view's items.</typeparam>
/// <typeparam name="TItem">The type of number with the same bits, which differs only for booleans.</typeparam>
internal sealed class VectorColumn<TRaw, TItem>(DataViewSchema.Column source, Field described) : ViewColumn(source, described)
    where TRaw : struct
    where TItem : struct, INumberBase<TItem>
{
    public override IColumnCollector Collect(DataViewRow row, int expectedRows) => new Collector(this, row, expectedRows);

    public override Action Feed(DataViewRow row, RowBuffer buffer, string input)
    {
        ValueGetter<VBuffer<TRaw>> get = row.GetGetter<VBuffer<TRaw>>(Source);
        VBuffer<TRaw> vector = default;
        double[] room = [];
        return () =>
        {
            get(ref vector);
            if (vector.Length != Field.Width)
            {
                throw new BadDataException($"Column {WrongLength(vector.Length)}");
            }

            ReadOnlySpan<TItem> items = ItemsOf(vector);
            if (room.Length < items.Length)
            {
                room = new double[Math.Min(2L * items.Length, Field.Width)];
            }

            Span<double> values = room.AsSpan(0, items.Length);
            TensorPrimitives.ConvertTruncating<TItem, double>(items, values);
            if (vector.IsDense)
            {
                buffer.Set(input, values);
            }
            else
            {
                buffer.Set(input, vector.GetIndices(), values);
            }
        };
    }

    public override Func<int> CountValues(DataViewRow row)
    {
        ValueGetter<VBuffer<TRaw>> get = row.GetGetter<VBuffer<TRaw>>(Source);
        VBuffer<TRaw> vector = default;
        return () =>
        {
            get(ref vector);
            return vector.GetValues().Length;
        };
    }

    private static ReadOnlySpan<TItem> ItemsOf(VBuffer<TRaw> vector) => MemoryMarshal.Cast<TRaw, TItem>(vector.GetValues());

    private string WrongLength(int length) =>
        $"{Display.Quote(Field.Name)} must hold {Field.Contents}, but holds one of length {Display.Count(length)}.";

    private sealed class Collector(VectorColumn<TRaw, TItem> column, DataViewRow row, int expectedRows) : IColumnCollector
    {
        private readonly ValueGetter<VBuffer<TRaw>> _get = row.GetGetter<VBuffer<TRaw>>(column.Source);
        private readonly VectorRows<TItem> _rows = new(column.Field.Width, expectedRows);
        private VBuffer<TRaw> _vector;

        public int Add()
        {
            _get(ref _vector);
            if (_vector.Length != column.Field.Width)
            {
                throw new BadDataException($"Row {Display.Count(row.Position + 1)}: column {column.WrongLength(_vector.Length)}");
            }

            return _vector.IsDense ? _rows.AddDense(ItemsOf(_vector)) : _rows.AddSparse(_vector.GetIndices(), ItemsOf(_vector));
        }

        public Column Build() => _rows.Build();
    }
}
