namespace SparkMl.Expressions;

/// <summary>One value of any type, for the functions that go row by row. The default is missing.</summary>
internal readonly struct Value
{
    private static readonly object Present = new();

    private readonly long _bits;
    private readonly object? _content;

    private Value(long bits, object? content)
    {
        _bits = bits;
        _content = content;
    }

    public static Value Missing => default;

    public bool IsMissing => _content is null;

    /// <summary>A number, or a boolean as 1 or 0.</summary>
    public double Number => BitConverter.Int64BitsToDouble(_bits);

    /// <summary>An integer, days since 1970, or microseconds since 1970 or midnight.</summary>
    public long Whole => _bits;

    public string Text => (string)_content!;

    public static implicit operator Value(double number) =>
        double.IsNaN(number) ? Missing : new(BitConverter.DoubleToInt64Bits(number), Present);

    public static implicit operator Value(long whole) => new(whole, Present);

    public static implicit operator Value(bool flag) => flag ? 1.0 : 0.0;

    public static implicit operator Value(string? text) => new(0, text);

    public static Value Of(long? whole) => whole is { } known ? known : Missing;
}
