namespace SparkMl.IO;

/// <summary>The categories that are expected in a text column.</summary>
internal sealed class KnownWords(IReadOnlyList<string> categories)
{
    private readonly HashSet<string>.AlternateLookup<ReadOnlySpan<char>> _words =
        categories.Concat(categories.Select(word => word.Trim(' ', '\t'))).Where(word => word.Length > 0)
            .ToHashSet(StringComparer.Ordinal).GetAlternateLookup<ReadOnlySpan<char>>();

    private readonly HashSet<double> _numbers = [.. categories.Select(word => HeaderJudge.AsNumber(word)).OfType<double>()];

    public static KnownWords? Of(Field? field) => field is { Kind: ColumnKind.Text, Slots: [{ Categories: { } known }] }
        ? new(known)
        : null;

    /// <summary>Whether a cell is one of them, even if it would otherwise stand for a missing value.</summary>
    public bool Contains(ReadOnlySpan<char> cell) => _words.Contains(cell);

    public bool IsStrange(ReadOnlySpan<char> cell) =>
        !Contains(cell) && !NumberText.IsMissing(cell) && !(NumberText.TryParse(cell, '.', out double number) && _numbers.Contains(number));
}
