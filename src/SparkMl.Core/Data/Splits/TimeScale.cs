namespace SparkMl.Authoring;

/// <summary>Reads a column of dates, timestamps or numbers as keys: whole numbers in the order of the times, which lose nothing.</summary>
public sealed class TimeScale
{
    // More steps than lie between any two keys.
    private const double MostSteps = 1e20;

    /// <summary>Takes a column as times. Plain text must hold ISO dates or timestamps.</summary>
    /// <exception cref="SchemaException">Its type has no order in time.</exception>
    public TimeScale(Field column) => Column = column.Type switch
    {
        TemporalType or IntegerType or SparkMl.NumberType => column,
        SparkMl.TextType => column.Plain().As(ColumnType.Timestamp),
        _ => throw column.Misread("dates, timestamps or numbers, by which rows can be ordered in time"),
    };

    /// <summary>The column, with the type in which it is read.</summary>
    public Field Column { get; }

    /// <summary>The key of each row's time.</summary>
    /// <exception cref="BadDataException">A time is missing or infinite.</exception>
    public long[] KeysOf(Partition rows)
    {
        int position = rows.Schema.IndexOf(Column.Name);
        Column times = rows.Schema[position].Type is SparkMl.TextType
            ? rows.WithColumns(new Schema(Column), [rows.Stored[position]]).Values(0)
            : rows.Values(position);
        if (times is WholeColumn wholes)
        {
            return wholes.Missing.IndexOf(true) is >= 0 and int row ? throw NoTime(rows, row, "missing") : wholes.Values.ToArray();
        }

        double[] numbers = ((NumericColumn)times).ToArray();
        int bad = Array.FindIndex(numbers, number => !double.IsFinite(number));
        return bad < 0 ? Array.ConvertAll(numbers, KeyOf) : throw NoTime(rows, bad, double.IsNaN(numbers[bad]) ? "missing" : "infinite");
    }

    /// <summary>The number that a key stands for. Dates and timestamps count days from the start of 1970.</summary>
    public double ToNumber(long key) => Column.Type switch
    {
        TemporalType type => (double)key / type.UnitsPerDay,
        IntegerType => key,
        _ => BitConverter.Int64BitsToDouble(Ordered(key)),
    };

    /// <summary>The time that a key stands for, as an ISO date or a number.</summary>
    public string Spell(long key) => Column.Type is WholeType type ? type.Spell(key) : Display.Number(ToNumber(key));

    /// <summary>The least key that is at most a gap before another. The gap is in the unit of <see cref="ToNumber" />.</summary>
    internal long Before(long key, double gap)
    {
        if (Column.Type is not WholeType)
        {
            return KeyOf(ToNumber(key) - gap);
        }

        double steps = Column.Type is TemporalType { HasTime: true } type ? Math.Round(gap * type.UnitsPerDay) : Math.Floor(gap);
        return long.CreateSaturating(key - (Int128)Math.Min(steps, MostSteps));
    }

    // Adding 0 turns -0 into 0.
    private static long KeyOf(double number) => Ordered(BitConverter.DoubleToInt64Bits(number + 0.0));

    // The bits of negative numbers run backwards.
    private static long Ordered(long bits) => bits < 0 ? bits ^ long.MaxValue : bits;

    private BadDataException NoTime(Partition rows, int row, string fault) => rows.BadRow(
        row, $"the time in column {Display.Quote(Column.Name)} is {fault}. To leave out such rows, use --where or DropMissing.");
}
