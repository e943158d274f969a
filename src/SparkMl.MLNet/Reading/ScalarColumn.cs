namespace SparkMl.MLNet;

/// <summary>A column of single values.</summary>
internal abstract class ScalarColumn<TCell>(DataViewSchema.Column source, Field described, CellForm<TCell> form)
    : ViewColumn(source, described)
{
    protected CellForm<TCell> Form => form;

    public override IColumnCollector Collect(DataViewRow row, int expectedRows) => new Collector(Open(row), form, expectedRows);

    public override Action Feed(DataViewRow row, RowBuffer buffer, string input)
    {
        Func<TCell> read = Open(row);
        return () => form.Set(buffer, input, read());
    }

    /// <summary>Makes what reads the row's current value.</summary>
    protected abstract Func<TCell> Open(DataViewRow row);

    protected Func<TCell> Open<TRaw>(DataViewRow row, Func<TRaw, TCell> convert)
    {
        ValueGetter<TRaw> get = row.GetGetter<TRaw>(Source);
        TRaw raw = default!;
        return () =>
        {
            get(ref raw);
            return convert(raw);
        };
    }

    private sealed class Collector(Func<TCell> read, CellForm<TCell> form, int expectedRows) : IColumnCollector
    {
        private readonly List<TCell> _cells = new(expectedRows);

        public int Add()
        {
            _cells.Add(read());
            return 1;
        }

        public Column Build() => form.ToColumn([.. _cells]);
    }
}

/// <summary>A column that holds its values themselves.</summary>
internal sealed class ValueColumn<TRaw, TCell>(
    DataViewSchema.Column source, Field described, CellForm<TCell> form, Func<TRaw, TCell> convert)
    : ScalarColumn<TCell>(source, described, form)
{
    protected override Func<TCell> Open(DataViewRow row) => Open(row, convert);
}

/// <summary>A column of keys, which count from 1 and are 0 where a value is missing.</summary>
internal sealed class KeyColumn<TCell>(DataViewSchema.Column source, Field described, CellForm<TCell> form, Func<ulong, TCell> valueAt)
    : ScalarColumn<TCell>(source, described, form)
{
    private readonly ulong _count = ((KeyDataViewType)source.Type).Count;

    public override Column ListKeyValues() =>
        Form.ToColumn([.. Enumerable.Range(0, checked((int)_count)).Select(index => valueAt((ulong)index))]);

    protected override Func<TCell> Open(DataViewRow row) => Type.GetTypeCode(Source.Type.RawType) switch
    {
        TypeCode.Byte => Open<byte>(row, key => ValueOf(key)),
        TypeCode.UInt16 => Open<ushort>(row, key => ValueOf(key)),
        TypeCode.UInt32 => Open<uint>(row, key => ValueOf(key)),
        _ => Open<ulong>(row, ValueOf),
    };

    private TCell ValueOf(ulong key) => key > 0 && key <= _count ? valueAt(key - 1) : Form.Missing;
}
