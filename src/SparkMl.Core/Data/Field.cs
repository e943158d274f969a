namespace SparkMl;

/// <summary>What a column holds in each row.</summary>
public enum ColumnKind
{
    /// <summary>A number. Missing is NaN.</summary>
    Number,

    /// <summary>Text. Missing is null.</summary>
    Text,

    /// <summary>A fixed count of numbers.</summary>
    Vector,
}

/// <summary>One position of a vector.</summary>
/// <param name="Name">Where the value came from, such as the name of an assembled column.</param>
/// <param name="Categories">The categories that the value indexes, or null for an ordinary quantity.</param>
public sealed record Slot(string Name, IReadOnlyList<string>? Categories = null);

/// <summary>The name and type of a column, and what stages know about it.</summary>
public sealed record Field
{
    /// <summary>The width of a vector that only fitting will tell, as in a schema checked beforehand.</summary>
    public const int UnknownWidth = 0;

    private Field(string name, ColumnKind kind, int width)
    {
        ArgumentNullException.ThrowIfNull(name);
        ArgumentOutOfRangeException.ThrowIfNegative(width);
        Name = name;
        Kind = kind;
        Width = width;
    }

    /// <summary>The column's name.</summary>
    public string Name { get; init; }

    /// <summary>What the column holds.</summary>
    public ColumnKind Kind { get; }

    /// <summary>How many values each row holds: a vector's length, otherwise 1.</summary>
    public int Width { get; }

    /// <summary>What each position means, if more is known than its number. See <see cref="SlotAt" />.</summary>
    public IReadOnlyList<Slot>? Slots
    {
        get;
        init => field = value is null || value.Count == Width
            ? value
            : throw new ArgumentException($"{value.Count} slots cannot describe {Width} values.", nameof(Slots));
    }

    /// <summary>For a classifier's outputs: the classes that it can predict, in the order of its probabilities.</summary>
    public ClassList? Classes { get; init; }

    /// <summary>For a model's prediction and probabilities: the name of the label column that it learned.</summary>
    public string? Target { get; init; }

    /// <summary>Why a reader chose this type, such as the first cell that is no number. Errors repeat it.</summary>
    public string? Remark { get; init; }

    /// <summary>Among the examples that a learner selected: what the column is to it.</summary>
    public ColumnRole Role { get; init; }

    /// <summary>Whether a reader took it for the names of the rows, such as pandas' index, which are no feature unless asked for.</summary>
    public bool IsRowName { get; init; }

    /// <summary>What it holds, in the words of a message: "numbers", "text" or "vectors of length 50".</summary>
    public string Contents => Kind switch
    {
        ColumnKind.Number => "numbers",
        ColumnKind.Text => "text",
        _ => Width == UnknownWidth ? "vectors" : $"vectors of length {Width}",
    };

    /// <summary>Describes a column of numbers.</summary>
    public static Field Number(string name) => new(name, ColumnKind.Number, 1);

    /// <summary>Describes a column of text.</summary>
    public static Field Text(string name) => new(name, ColumnKind.Text, 1);

    /// <summary>Describes a column of vectors.</summary>
    public static Field Vector(string name, int width) => new(name, ColumnKind.Vector, width);

    /// <summary>Describes one position. Without <see cref="Slots" />, those of vector <c>v</c> are <c>v_0</c>, <c>v_1</c>, ...</summary>
    public Slot SlotAt(int position) => Slots?[position] ?? new Slot(Kind == ColumnKind.Vector ? $"{Name}_{position}" : Name);

    /// <summary>The name and type, as in <c>features: vector[50]</c>.</summary>
    public override string ToString() => $"{Display.Printable(Name)}: " + Kind switch
    {
        ColumnKind.Number => "number",
        ColumnKind.Text => "text",
        _ => Width == UnknownWidth ? "vector" : $"vector[{Width}]",
    };

    /// <summary>The name and type alone, which is all that a model demands of its input.</summary>
    public Field Bare() => new(Name, Kind, Width);
}
