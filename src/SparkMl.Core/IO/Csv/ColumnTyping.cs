namespace SparkMl.IO;

/// <summary>Decides each column's type from the tallies of all chunks, and says which cells were taken as missing.</summary>
internal sealed class ColumnTyping(CsvLayout layout, ReadOptions options)
{
    private const int NumbersPerStrayWord = 50;
    private const int MostColumnsWarnedOf = 5;

    private readonly CellTally[] _tallies = [.. layout.Names.Select(_ => new CellTally())];
    private readonly int[] _columns = [.. Enumerable.Range(0, layout.Names.Length)];
    private long _rows;

    /// <summary>The words that were taken as missing because they strayed among numbers.</summary>
    public string[] StrayWords => Array.FindAll(_columns, HasStrays) is [_, ..] columns
        ? [.. columns.SelectMany(column => _tallies[column].DistinctWords).Distinct().Order(StringComparer.Ordinal)]
        : [];

    public void Add(int rows, CellTally[] tallies)
    {
        _rows += rows;
        for (int column = 0; column < tallies.Length; column++)
        {
            _tallies[column].Add(tallies[column]);
        }
    }

    public Field[] Fields() => Array.ConvertAll(_columns, FieldOf);

    public IEnumerable<string> Warnings(string input)
    {
        int[] mixed = Array.FindAll(_columns, IsMostlyQuantities);
        for (int i = 0; i < Math.Min(mixed.Length, MostColumnsWarnedOf); i++)
        {
            yield return WordsAmongNumbers(mixed[i]);
        }

        if (mixed.Length > MostColumnsWarnedOf)
        {
            yield return $"{input}: there are words among the numbers of {Names(mixed[MostColumnsWarnedOf..])}, too.";
        }

        if (Array.FindAll(_columns, column => !IsText(column) && _tallies[column].Placeholders > 0) is [int first, ..] gapped)
        {
            Word cell = _tallies[first].FirstPlaceholder!;
            long count = gapped.Sum(column => _tallies[column].Placeholders);
            string others = count > 1 ? $", like {Display.Count(count - 1, "more cell")}," : "";
            yield return $"{cell.Place}: {Display.Quote(cell.Text)} is taken as a missing number{others} in {Names(gapped)}. " +
                "To choose the markers, give --missing (ReadOptions.Missing).";
        }

        int[] worded = Array.FindAll(_columns, column => IsText(column) && _tallies[column].FirstMissingWord is not null);
        if (worded.Length > 0 && options.Expected is null && layout.Markers.Given is null)
        {
            string words = Display.List(worded.Select(column => _tallies[column].FirstMissingWord!).Distinct());
            string others = worded.Length > 1 ? $" and {Display.Count(worded.Length - 1, "more column")}" : "";
            yield return $"{input}: {words} is taken as missing in the text of {Names(worded[..1])}{others}. " +
                "To keep it as a value, give --missing '' (ReadOptions.Missing).";
        }
    }

    private static string Remark(Word word) => $"In {word.Place}, {Display.Quote(word.Text)} is " +
        (word.IsHugeWhole ? "a whole number beyond 2^53, which is kept as text so that it is not rounded." : "not a number.");

    private Field FieldOf(int column)
    {
        string name = layout.Names[column];
        Word? word = _tallies[column].FirstWord ?? _tallies[column].FirstPlaceholder;
        Field field = IsText(column) ? Field.Text(name) with { Remark = word is null ? null : Remark(word) } : Field.Number(name);
        return field with { IsRowName = layout.IsRowName(column) };
    }

    private long Numbers(CellTally tally) => _rows - tally.Gaps - tally.Placeholders - tally.Words;

    private bool IsText(int column)
    {
        CellTally tally = _tallies[column];
        if (layout.Expected[column] is { } expected)
        {
            return expected.Kind == ColumnKind.Text;
        }

        return tally.Words > 0 ? !HasStrays(column) : tally.Placeholders > 0 && Numbers(tally) == 0;
    }

    // Among codes or classes, a word is likely one more of them. So it is in a column that a model merely passes on.
    private bool IsMostlyQuantities(int column) =>
        _tallies[column] is { Words: > 0, IsText: false } tally && Numbers(tally) > tally.Words
        && options.Expected is null && layout.Markers.MayGuess && layout.HoldsQuantities(column);

    private bool HasStrays(int column) => IsMostlyQuantities(column)
        && _tallies[column].Words <= Math.Clamp(Numbers(_tallies[column]) / NumbersPerStrayWord, 1, CellTally.ManyWords - 1);

    private string WordsAmongNumbers(int column)
    {
        CellTally tally = _tallies[column];
        string cell = $"{tally.FirstWord!.Place}, column {Names([column])}: {Display.Quote(tally.FirstWord.Text)} is not a number";
        if (!HasStrays(column))
        {
            return $"{cell}, so the whole column is read as text. " +
                "If it marks a missing value, name it with --missing (ReadOptions.Missing).";
        }

        string others = tally.Words > 1 ? $" ({Display.Count(tally.Words, "cell")} in all: {Display.List(tally.DistinctWords)})" : "";
        return $"{cell}, and is taken as missing{others}. To read the column as text, give --missing '' (ReadOptions.Missing).";
    }

    private string Names(int[] columns) => Display.List(columns.Select(column => layout.Names[column]));
}
