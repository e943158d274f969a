namespace SparkMl.IO;

/// <summary>The categories that are expected in a text column.</summary>
internal sealed class KnownWords
{
    private readonly HashSet<string>.AlternateLookup<ReadOnlySpan<char>> _words;
    private readonly Dictionary<double, string> _byNumber = [];

    private KnownWords(IReadOnlyList<string> categories)
    {
        _words = categories.Concat(categories.Select(word => word.Trim(' ', '\t'))).Where(word => word.Length > 0)
            .ToHashSet(StringComparer.Ordinal).GetAlternateLookup<ReadOnlySpan<char>>();

        // Where all categories are numbers, the model itself matches them by value.
        if (categories.Any(word => AsNumber(word) is null))
        {
            _byNumber = categories.GroupBy(AsNumber).Where(same => same.Key is not null && same.Count() == 1)
                .ToDictionary(same => same.Key!.Value, same => same.First());
        }
    }

    public static KnownWords? Of(Field? field) => field is { Kind: ColumnKind.Text, Slots: [{ Categories: { } known }] }
        ? new(known)
        : null;

    /// <summary>Whether a cell is one of them, even if it would otherwise stand for a missing value.</summary>
    public bool Contains(ReadOnlySpan<char> cell) => _words.Contains(cell);

    /// <summary>The category <c>2</c> for a cell <c>2.0</c> or <c>02</c>, as if the column were read as numbers. Else the cell.</summary>
    public ReadOnlySpan<char> Respell(ReadOnlySpan<char> cell) =>
        _byNumber.Count > 0 && !Contains(cell) && NumberText.TryParse(cell, '.', out double number)
        && !NumberText.IsHugeWhole(cell, number) && _byNumber.TryGetValue(number, out string? category)
            ? category
            : cell;

    private static double? AsNumber(string word) => NumberText.TryParse(word, '.', out double number) ? number : null;
}
