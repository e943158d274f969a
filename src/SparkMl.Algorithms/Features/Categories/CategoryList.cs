using System.Globalization;

namespace SparkMl;

/// <summary>What to do with a value that a stage did not see in training, or that is missing.</summary>
public enum HandleInvalid
{
    /// <summary>Fail, naming the row and the value.</summary>
    Error,

    /// <summary>Leave the row out.</summary>
    Skip,

    /// <summary>Put it in one more category, after all others.</summary>
    Keep,
}

/// <summary>Categories in a fixed order, and the way from a value to its index.</summary>
internal sealed class CategoryList
{
    /// <summary>Spark's name for the category that <see cref="HandleInvalid.Keep" /> adds.</summary>
    public const string Unknown = "__unknown";

    public static readonly string[] HandleInvalidNames = ["error", "skip", "keep"];

    private readonly Dictionary<string, int> _indices = [];

    private readonly Dictionary<double, int>? _indexOfNumber;

    public CategoryList(IEnumerable<string> values)
    {
        Values = [.. values];
        _indexOfNumber = !Array.TrueForAll(Values, value => AsNumber(value) is not null) ? null : ByNumber();
        foreach ((int index, string value) in Values.Index())
        {
            _indices.Add(value, index);
        }

        // A scoring file in which the column holds nothing but codes like 007 is read as numbers, and 7 must still match.
        foreach ((int index, string value) in Values.Index())
        {
            // Our readers take the spaces off a cell, while Spark's leave them on.
            _indices.TryAdd(value.Trim(' ', '\t'), index);
            if (AsNumber(value) is { } number)
            {
                _indices.TryAdd(Display.Number(number), index);
            }
        }
    }

    public string[] Values { get; }

    public static double? AsNumber(string value) =>
        double.TryParse(value, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) ? number : null;

    /// <summary>A text input that lists its categories, so that a reader can keep a word such as NA, and warn of others.</summary>
    public static Field Expecting(Field input, string[] categories) =>
        input.Kind == ColumnKind.Text ? input with { Slots = [new Slot(input.Name, categories.AsReadOnly())] } : input;

    public static bool IsIndex(double value, int count) => value >= 0 && value < count && double.IsInteger(value);

    public static BadDataException NoIndex(Field column, double value, int count) => new(
        $"column {Display.Quote(column.Name)} is {(double.IsNaN(value) ? "missing" : Display.Number(value))}, " +
        $"but must be an index from 0 to {count - 1}.");

    /// <summary>A value's index, or -1.</summary>
    public int IndexOf(string? value) => value is not null && _indices.TryGetValue(value, out int index) ? index
        : value is not null && _indexOfNumber is not null && AsNumber(value) is { } number ? _indexOfNumber.GetValueOrDefault(number, -1)
        : -1;

    /// <summary>The index of each category that is a number, so that 20 and 20.0 are the same.</summary>
    public Dictionary<double, int> ByNumber() => Values.Select((value, index) => (Number: AsNumber(value) ?? double.NaN, index))
        .Where(entry => !double.IsNaN(entry.Number))
        .DistinctBy(entry => entry.Number)
        .ToDictionary();

    /// <summary>Vectors with a 1 at each row's position, or nowhere if that is outside them.</summary>
    public static NumericColumn OneHot(int[] positions, int width)
    {
        var starts = new int[positions.Length + 1];
        for (int row = 0; row < positions.Length; row++)
        {
            starts[row + 1] = starts[row] + ((uint)positions[row] < (uint)width ? 1 : 0);
        }

        return NumericColumn.Sparse(
            width, starts, Array.FindAll(positions, position => (uint)position < (uint)width), [.. Enumerable.Repeat(1.0, starts[^1])]);
    }

    public static void OneHot(int position, Span<double> vector)
    {
        vector.Clear();
        if ((uint)position < (uint)vector.Length)
        {
            vector[position] = 1;
        }
    }
}
