using System.Globalization;

namespace SparkMl;

/// <summary>Copies .NET arrays and property values into columns.</summary>
internal static class ClrColumns
{
    private const long LargestExactInteger = 1L << 53;

    public static (Field Field, Column Values) FromArray(string name, Array values) => values switch
    {
        double[] numbers => (Field.Number(name), NumericColumn.Compact(numbers)),
        { Rank: 1 } => FromValues(name, values.GetType().GetElementType()!, [.. values.Cast<object?>()]),
        double[,] table => Vectors(name, [.. table.Cast<double>()], table.GetLength(1)),
        float[,] table => Vectors(name, [.. table.Cast<float>().Select(value => (double)value)], table.GetLength(1)),
        _ => throw Unsupported(name, values.GetType()),
    };

    public static bool Supports(Type type)
    {
        type = Nullable.GetUnderlyingType(type) ?? type;
        return IsVector(type) || type == typeof(bool) || type == typeof(string) || type.IsAssignableTo(typeof(IFormattable));
    }

    public static (Field Field, Column Values) FromValues(string name, Type type, object?[] values)
    {
        type = Nullable.GetUnderlyingType(type) ?? type;
        if (!Supports(type))
        {
            throw Unsupported(name, type);
        }

        if (IsVector(type))
        {
            return Vectors(name, values);
        }

        bool isNumber = !type.IsEnum && Type.GetTypeCode(type) is TypeCode.Boolean or (>= TypeCode.SByte and <= TypeCode.Decimal);
        if (isNumber && !values.Any(LosesDigitsAsDouble))
        {
            double[] numbers =
                Array.ConvertAll(values, value => value is null ? double.NaN : Convert.ToDouble(value, CultureInfo.InvariantCulture));
            return (Field.Number(name), NumericColumn.Compact(numbers));
        }

        Field field = Field.Text(name) with { Remark = isNumber ? "It holds whole numbers that a double would round." : null };
        return (field, new TextColumn(Array.ConvertAll(values, Spell)));
    }

    private static bool IsVector(Type type) =>
        type == typeof(double[]) || type == typeof(float[]) || type == typeof(int[]) || type == typeof(byte[]);

    private static bool LosesDigitsAsDouble(object? value) =>
        value is > LargestExactInteger or < -LargestExactInteger or > (ulong)LargestExactInteger;

    private static string? Spell(object? value) => value switch
    {
        DateTime or DateTimeOffset or DateOnly or TimeOnly => ((IFormattable)value).ToString("O", CultureInfo.InvariantCulture),
        IFormattable formattable => formattable.ToString(null, CultureInfo.InvariantCulture),
        _ => (string?)value,
    };

    private static (Field, Column) Vectors(string name, object?[] rows)
    {
        int width = rows.OfType<Array>().FirstOrDefault()?.Length ?? 1;
        double[] values = GC.AllocateUninitializedArray<double>(NumericColumn.CheckedSize(rows.Length, width));
        for (int row = 0; row < rows.Length; row++)
        {
            if (rows[row] is not Array vector)
            {
                values.AsSpan(row * width, width).Fill(double.NaN);
            }
            else if (vector.Length == width)
            {
                // Array.Copy widens primitive elements.
                Array.Copy(vector, 0, values, row * width, width);
            }
            else
            {
                throw new BadDataException(
                    $"Row {Display.Count(row + 1)}: column {Display.Quote(name)} holds {Display.Count(vector.Length, "value")}, " +
                    $"but the rows above hold {Display.Count(width)}.");
            }
        }

        return Vectors(name, values, width);
    }

    private static (Field, Column) Vectors(string name, double[] values, int width) => width > 0
        ? (Field.Vector(name, width), NumericColumn.Compact(values, width))
        : throw new BadDataException($"The vectors of column {Display.Quote(name)} are empty.");

    private static SchemaException Unsupported(string name, Type type) => new(
        $"Column {Display.Quote(name)} is a {type.Name}. Use numbers, booleans, text, enums, dates, or arrays of double, float, " +
        "int or byte.");
}
