namespace SparkMl.IO;

/// <summary>The categories that are expected in a text column.</summary>
internal sealed class KnownWords
{
    private readonly HashSet<string>.AlternateLookup<ReadOnlySpan<char>> _words;
    private readonly Dictionary<double, string?>? _byNumber;

    private KnownWords(IReadOnlyList<string> categories)
    {
        var words = new HashSet<string>(StringComparer.Ordinal);
        int numbers = 0;
        foreach (string category in categories)
        {
            words.Add(category);
            words.Add(category.Trim(' ', '\t'));
            numbers += NumberText.TryParse(category, '.', out _) ? 1 : 0;
        }

        words.Remove("");
        _words = words.GetAlternateLookup<ReadOnlySpan<char>>();

        // Where all categories are numbers, the model itself matches them by value.
        if (numbers > 0 && numbers < categories.Count)
        {
            _byNumber = ByNumber(categories);
        }
    }

    public static KnownWords? Of(Field? field) => field is { Kind: ColumnKind.Text, Slots: [{ Categories: { } known }] }
        ? new(known)
        : null;

    /// <summary>Whether a cell is one of them, even if it would otherwise stand for a missing value.</summary>
    public bool Contains(ReadOnlySpan<char> cell) => _words.Contains(cell);

    /// <summary>The category <c>2</c> for a cell <c>2.0</c> or <c>02</c>, as if the column were read as numbers. Else the cell.</summary>
    public ReadOnlySpan<char> Respell(ReadOnlySpan<char> cell) =>
        _byNumber is not null && !Contains(cell) && NumberText.TryParse(cell, '.', out double number)
        && !NumberText.IsHugeWhole(cell, number) && _byNumber.TryGetValue(number, out string? category) && category is not null
            ? category
            : cell;

    /// <summary>The category that spells each number, or null where several do.</summary>
    private static Dictionary<double, string?> ByNumber(IReadOnlyList<string> categories)
    {
        Dictionary<double, string?> spellings = [];
        foreach (string category in categories)
        {
            if (NumberText.TryParse(category, '.', out double number))
            {
                spellings[number] = spellings.ContainsKey(number) ? null : category;
            }
        }

        return spellings;
    }
}
