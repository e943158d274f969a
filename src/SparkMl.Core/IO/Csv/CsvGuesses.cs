namespace SparkMl.IO;

/// <summary>Guesses the separator, the title rows and the decimal mark from the first rows of a file.</summary>
internal static class CsvGuesses
{
    public const string Separators = ",\t;|";

    private const int MostTitleRows = 50;

    /// <summary>Splits by the separator that gives the most regular table, and among equals, the most numbers.</summary>
    public static CsvSample Split(TextSample text, ReadOptions options)
    {
        if ((options.Separator ?? Announced(text)) is { } known)
        {
            return new CsvSample(text, known);
        }

        CsvSample? best = null;
        foreach (char separator in Separators)
        {
            if (text.Bytes.AsSpan().Contains((byte)separator) && !(separator == ',' && options.DecimalComma == true))
            {
                var sample = new CsvSample(text, separator);
                best = IsPlausible(sample, options) && (best is null || IsBetter(sample, best)) ? sample : best;
            }
        }

        return best ?? new CsvSample(text, options.DecimalComma == true ? ';' : ',');
    }

    /// <summary>How many rows come before the table.</summary>
    /// <remarks>A short row could as well be damaged data, so it is a title only above a header or a blank row.</remarks>
    public static int CountTitleRows(CsvSample sample, ReadOptions options)
    {
        if (options.SkipLines is not null)
        {
            return 0;
        }

        List<SampleRow> rows = sample.Rows;
        int comments = 0;
        while (comments < rows.Count - 1 && IsComment(rows[comments].Cells, sample.Width))
        {
            comments++;
        }

        int table = rows.FindIndex(comments, row => !IsShort(row.Cells, sample.Width));
        if (options.Header == false || table <= comments || table > comments + MostTitleRows)
        {
            return comments;
        }

        List<string[]> titles = rows[comments..table].ConvertAll(row => row.Cells);
        if (titles.Exists(cells => HeaderJudge.HoldsExpectedNames(cells, options.Expected)))
        {
            return comments;
        }

        bool areLone = titles.TrueForAll(cells => Filled(cells) == 1 && HeaderJudge.IsWord(cells[0]));
        bool followsGap = rows[table - 1].End < rows[table].Start && (table + 1 == rows.Count || rows[table].End == rows[table + 1].Start);
        bool areTitles = HeaderJudge.Judge(rows[table].Cells, sample.Below(table), options.Expected) switch
        {
            HeaderVerdict.Header => true,
            HeaderVerdict.LikelyHeader => areLone && (followsGap || titles[0].Length != 2),
            _ => areLone && followsGap,
        };
        return areTitles ? table : comments;
    }

    /// <summary>The decimal mark that most of the fractions have. Null if there are none and commas are likely.</summary>
    public static char? DecimalMark(CsvSample sample, ReadOptions options)
    {
        char separator = sample.Syntax.Separator;
        if (options.DecimalComma is not null || separator == ',')
        {
            return options.DecimalComma == true ? ',' : '.';
        }

        string[] cells = [.. sample.Rows.SelectMany(row => row.Cells)];
        int Fractions(char mark, bool sure) => cells.Count(cell => cell.Contains(mark) && NumberText.TryParse(cell, mark, out _)
            && !(sure && MayBeThousands(cell, mark)));

        // 1,234 and 1.234 may be thousands, so they count only if nothing else tells. The comma does so only between semicolons.
        (int points, int commas) = (Fractions('.', sure: true), Fractions(',', sure: true));
        (points, commas) = points + commas > 0 ? (points, commas) : (Fractions('.', sure: false), Fractions(',', sure: separator != ';'));
        return commas > points ? ',' : points > 0 || separator != ';' ? '.' : null;
    }

    /// <summary>A warning if the only points among cells could as well group thousands, as they do where semicolons are usual.</summary>
    public static string? DoubtPoints(IEnumerable<string> cells, char separator, ReadOptions options)
    {
        string[] pointed = separator == ';' && options.DecimalComma is null
            ? [.. cells.Where(cell => cell.Contains('.') && NumberText.TryParse(cell, '.', out _))]
            : [];
        return pointed.Length > 0 && Array.TrueForAll(pointed, cell => MayBeThousands(cell, '.'))
            ? $"the point in {Display.Quote(pointed[0])} is read as a decimal mark. If it groups thousands, take the points out."
            : null;
    }

    private static bool MayBeThousands(string cell, char mark) =>
        cell.TrimStart('-') is [not '0', .., var fourthLast, _, _, _] and { Length: <= 7 } && fourthLast == mark;

    // Excel reads and some programs write a first line such as sep=;
    private static char? Announced(TextSample text) =>
        Lines.First(text.Bytes) is { Length: 5 } line && line.StartsWith("sep="u8) && Separators.Contains((char)line[4])
            ? (char)line[4]
            : null;

    private static bool IsComment(string[] cells, int width) =>
        (cells[0].StartsWith('#') && cells.Length != width && !NumberText.IsMissing(cells[0])) || cells is ["sep=", ""];

    // Spreadsheets pad a title with empty cells to the width of the table.
    private static bool IsShort(string[] cells, int width) => cells.Length != width || (width > 1 && Filled(cells) <= width / 2);

    private static int Filled(string[] cells) => Array.FindLastIndex(cells, cell => cell.Length > 0) + 1;

    private static bool IsPlausible(CsvSample sample, ReadOptions options) => sample.Width > 1
        && (sample.Rows[0].Cells.Length > 1 || (sample.Regularity >= 0.5 && options.Expected?.Find(sample.Rows[0].Cells[0]) is null));

    private static bool IsBetter(CsvSample sample, CsvSample best)
    {
        int order = sample.Regularity.CompareTo(best.Regularity);
        order = order != 0 ? order : ShareOfNumbers(sample).CompareTo(ShareOfNumbers(best));
        return order != 0 ? order > 0 : sample.Width >= best.Width;
    }

    private static double ShareOfNumbers(CsvSample sample) =>
        sample.Rows.SelectMany(row => row.Cells).Average(cell => HeaderJudge.AsNumber(cell) is null ? 0.0 : 1.0);
}
