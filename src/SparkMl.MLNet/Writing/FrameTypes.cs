using System.Numerics;
using System.Numerics.Tensors;

namespace SparkMl.MLNet;

/// <summary>Maps the type of one of our columns to ML.NET's.</summary>
/// <param name="source">The column.</param>
/// <param name="warn">Is told, once by each getter, of values that ML.NET's type cannot hold.</param>
internal sealed class FrameTypes(Field source, Action<string>? warn)
{
    /// <summary>Up to here a float holds every whole number.</summary>
    public const int LargestExactFloat = 1 << 24;

    private string Quoted => Display.Quote(source.Name);

    /// <param name="isExact">Whether its numbers keep their type. Otherwise they become floats.</param>
    public OutColumn Write(bool isExact) => source switch
    {
        { Type: VectorType } => isExact ? Vectors<double>(NumberDataViewType.Double) : Vectors<float>(NumberDataViewType.Single),
        { Type: BooleanType } => Wholes(BooleanDataViewType.Instance, "false", whole => whole != 0),
        { Type: IntegerType } when isExact || source.Kind == ColumnKind.Text => Wholes(NumberDataViewType.Int64, "0", whole => whole),
        { Type.IsQuantity: true } => isExact ? Doubles() : Floats(),
        { Type: TimeType time } =>
            Wholes(TimeSpanDataViewType.Instance, "midnight", whole => ToClock(time, whole) - DateTime.UnixEpoch),
        { Type: TimestampType { IsUtc: true } instant } =>
            Wholes(DateTimeOffsetDataViewType.Instance, "the year 1", whole => new DateTimeOffset(ToClock(instant, whole), TimeSpan.Zero)),
        { Type: TemporalType clock } => Wholes(DateTimeDataViewType.Instance, "the year 1", whole => ToClock(clock, whole)),
        { Type: TokensType } => Tokens(),
        _ => Column<ReadOnlyMemory<char>>(TextDataViewType.Instance, (cells, i) => (ref text) => text = cells.GetText(i).AsMemory()),
    };

    private OutColumn Column<T>(DataViewType type, Func<IRowCells, int, ValueGetter<T>> createGetter) =>
        new(source.Name, type, cells => createGetter(cells, cells.Schema.IndexOf(source.Name)));

    private OutColumn Doubles() => Column<double>(NumberDataViewType.Double, (cells, i) => (ref value) => value = cells.GetNumber(i));

    private OutColumn Floats() => Column<float>(NumberDataViewType.Single, (cells, i) =>
    {
        Action warnOnce = Once($"Column {Quoted} has whole numbers that a float rounds. To keep them, name it as exact in ToDataView.");
        return (ref value) =>
        {
            double number = cells.GetNumber(i);
            value = (float)number;
            if (Math.Abs(number) > LargestExactFloat && value != number && double.IsInteger(number))
            {
                warnOnce();
            }
        };
    });

    private OutColumn Wholes<T>(DataViewType type, string substitute, Func<long, T> convert)
        where T : struct => Column<T>(type, (cells, i) =>
    {
        Action warnOnce = Once($"Column {Quoted} has missing values, which ML.NET's {type} cannot hold. They become {substitute}.");
        return (ref value) =>
        {
            long? whole = cells.GetWhole(i);
            value = whole is null ? default : convert(whole.Value);
            if (whole is null)
            {
                warnOnce();
            }
        };
    });

    private OutColumn Tokens() => Column<VBuffer<ReadOnlyMemory<char>>>(
        new VectorDataViewType(TextDataViewType.Instance),
        (cells, i) => (ref vector) =>
        {
            IReadOnlyList<string?> tokens = cells.GetTokens(i) ?? [];
            VBufferEditor<ReadOnlyMemory<char>> editor = VBufferEditor.Create(ref vector, tokens.Count);
            for (int position = 0; position < tokens.Count; position++)
            {
                editor.Values[position] = tokens[position].AsMemory();
            }

            vector = editor.Commit();
        });

    private OutColumn Vectors<T>(NumberDataViewType itemType)
        where T : INumberBase<T>
    {
        var annotations = new DataViewSchema.Annotations.Builder();
        if (source.Slots is { } slots)
        {
            annotations.AddTexts(Annotating.SlotNames, slots.Count, position => slots[position].Name);
        }

        var type = new VectorDataViewType(itemType, source.Width);
        OutColumn column = Column<VBuffer<T>>(type, (cells, i) => (ref vector) => CopyVector(cells, i, ref vector));
        return column with { Annotations = annotations.ToAnnotations() };
    }

    private void CopyVector<T>(IRowCells cells, int column, ref VBuffer<T> vector)
        where T : INumberBase<T>
    {
        bool isSparse = cells.IsSparse(column);
        SparseRow nonZeros = isSparse ? cells.GetNonZeros(column) : default;
        ReadOnlySpan<double> values = isSparse ? nonZeros.Values : cells.GetVector(column);
        VBufferEditor<T> editor = VBufferEditor.Create(ref vector, source.Width, values.Length);
        TensorPrimitives.ConvertTruncating<double, T>(values, editor.Values);
        if (values.Length < source.Width)
        {
            nonZeros.Positions.CopyTo(editor.Indices);
        }

        vector = editor.Commit();
    }

    private DateTime ToClock(TemporalType type, long value) => type.ToMoment(value).ToDateTime()
        ?? throw new BadDataException($"Column {Quoted} holds {type.Spell(value)}, but ML.NET only knows the years 1 to 9999.");

    private Action Once(string warning)
    {
        bool hasWarned = false;
        return () =>
        {
            if (!hasWarned)
            {
                hasWarned = true;
                warn?.Invoke(warning);
            }
        };
    }
}
