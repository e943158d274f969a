namespace SparkMl.MLNet;

/// <summary>Keeps a column's values in ML.NET's own types while a batch is scored, so that they pass through unchanged.</summary>
internal abstract class HeldColumn
{
    /// <summary>Values of other types, such as images, may be large or belong to their cursor.</summary>
    public static bool CanHold(DataViewSchema.Column column) => column.Type is PrimitiveDataViewType or VectorDataViewType;

    public static HeldColumn Of(DataViewRow input, DataViewSchema.Column column)
    {
        Type type = column.Type is VectorDataViewType vector
            ? typeof(HeldVectors<>).MakeGenericType(vector.ItemType.RawType)
            : typeof(HeldValues<>).MakeGenericType(column.Type.RawType);
        return (HeldColumn)Activator.CreateInstance(type, input, column)!;
    }

    /// <summary>Keeps the input's current value as that of a row of the batch, and tells about how many numbers it takes.</summary>
    public abstract int Hold(int row);

    /// <summary>Makes the getter that gives the value of the batch's current row.</summary>
    public abstract Delegate CreateGetter(Func<int> currentRow);
}

/// <summary>Holds single values.</summary>
internal sealed class HeldValues<T>(ValueGetter<T> get) : HeldColumn
{
    private readonly T[] _values = new T[BatchCursor.MostRows];

    public HeldValues(DataViewRow input, DataViewSchema.Column column)
        : this(input.GetGetter<T>(column))
    {
    }

    public override int Hold(int row)
    {
        get(ref _values[row]);
        return _values[row] is ReadOnlyMemory<char> text ? 1 + (text.Length / sizeof(float)) : 1;
    }

    public override ValueGetter<T> CreateGetter(Func<int> currentRow) => (ref value) => value = _values[currentRow()];
}

/// <summary>Holds vectors. Whoever reads one owns its memory, and so gets a copy.</summary>
internal sealed class HeldVectors<T>(DataViewRow input, DataViewSchema.Column column) : HeldColumn
{
    private readonly ValueGetter<VBuffer<T>> _get = input.GetGetter<VBuffer<T>>(column);
    private readonly VBuffer<T>[] _vectors = new VBuffer<T>[BatchCursor.MostRows];

    public override int Hold(int row)
    {
        _get(ref _vectors[row]);
        return 1 + _vectors[row].GetValues().Length;
    }

    public override ValueGetter<VBuffer<T>> CreateGetter(Func<int> currentRow) => (ref vector) => _vectors[currentRow()].CopyTo(ref vector);
}
