using System.Globalization;
using System.Numerics;

namespace SparkMl;

/// <summary>Copies numbers, booleans and text into columns; see <see cref="ClrConverter" />.</summary>
internal static class ClrScalars
{
    public const string WouldRound = "It holds whole numbers that a double would round.";

    private const long LargestExactInteger = 1L << 53;

    public static (Field, Column) Numbers<T>(string name, Array values)
        where T : struct, INumberBase<T> => (Field.Number(name), NumericColumn.Compact(values as double[] ?? ToDoubles<T>(values)));

    public static (Field, Column) Floats(string name, Array values) =>
        (Field.Of(name, ColumnType.Float), NumericColumn.Compact(ToDoubles<float>(values)));

    // Their own digits are fewer than a float's.
    public static (Field, Column) Halves(string name, Array values)
    {
        var halves = new ClrCells<Half>(values);
        var texts = new string?[values.Length];
        for (int row = 0; row < texts.Length; row++)
        {
            texts[row] = halves[row] is { } half && !Half.IsNaN(half) ? half.ToString(CultureInfo.InvariantCulture) : null;
        }

        return (Field.Text(name).As(ColumnType.Float), new TextColumn(texts));
    }

    // Learners read them as numbers, so they are held as such wherever that loses nothing.
    public static (Field, Column) Integers<T>(string name, Array values)
        where T : struct, IBinaryInteger<T>
    {
        var integers = new ClrCells<T>(values);
        var wholes = new WholeColumnBuilder(values.Length);
        bool wouldRound = false;
        for (int row = 0; row < values.Length; row++)
        {
            if (integers[row] is not { } integer)
            {
                wholes.Set(row, null);
                continue;
            }

            long whole = long.CreateSaturating(integer);
            if (T.CreateTruncating(whole) != integer)
            {
                return (Field.Text(name) with { Remark = WouldRound }, Spell(values));
            }

            wholes.Set(row, whole);
            wouldRound |= whole is > LargestExactInteger or < -LargestExactInteger;
        }

        Field field = Field.Of(name, ColumnType.Integer);
        return wouldRound
            ? (field with { Remark = WouldRound }, wholes.Build())
            : (field.As(ColumnKind.Number), NumericColumn.Compact(ToDoubles<T>(values)));
    }

    /// <summary>Whole numbers of a type whose range may be any. They are of the kind text, and integers if all fit.</summary>
    public static (Field, Column) WideIntegers(string name, Array values)
    {
        TextColumn texts = Spell(values);
        bool allFit = texts.Values.ToArray().All(text => text is null || ColumnType.Integer.TryParse(text, format: null, out _));
        return (allFit ? Field.Of(name, ColumnType.Integer) : Field.Text(name) with { Remark = WouldRound }, texts);
    }

    public static (Field, Column) Booleans(string name, Array values)
    {
        var flags = new ClrCells<bool>(values);
        var numbers = new double[values.Length];
        for (int row = 0; row < numbers.Length; row++)
        {
            numbers[row] = flags[row] switch { true => 1, false => 0, null => double.NaN };
        }

        return (Field.Of(name, ColumnType.Boolean), NumericColumn.Compact(numbers));
    }

    public static (Field, Column) Texts(string name, Array values) => (Field.Text(name), Spell(values));

    public static (Field, Column) Tokens(string name, Array values)
    {
        var lists = new IReadOnlyList<string?>?[values.Length];
        for (int row = 0; row < lists.Length; row++)
        {
            if (ClrSequences.TryView(values.GetValue(row), out ReadOnlySpan<string?> tokens))
            {
                lists[row] = tokens.ToArray();
            }
        }

        return (Field.Of(name, ColumnType.Tokens), new TokenColumn(lists));
    }

    private static double[] ToDoubles<T>(Array values)
        where T : struct, INumberBase<T>
    {
        var cells = new ClrCells<T>(values);
        double[] numbers = GC.AllocateUninitializedArray<double>(values.Length);
        for (int row = 0; row < numbers.Length; row++)
        {
            numbers[row] = cells[row] is { } value ? double.CreateTruncating(value) : double.NaN;
        }

        return numbers;
    }

    private static TextColumn Spell(Array values) => new(values.Cast<object?>().Select(Spell).ToArray());

    private static string? Spell(object? value) => value switch
    {
        DateTime or DateTimeOffset or DateOnly or TimeOnly => ClrTimes.Spell((IFormattable)value),
        IFormattable formattable => formattable.ToString(null, CultureInfo.InvariantCulture),
        _ => (string?)value,
    };
}
