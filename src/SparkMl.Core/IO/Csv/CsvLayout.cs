namespace SparkMl.IO;

/// <summary>How the table of a CSV input is laid out, as its first part shows and its other parts must agree.</summary>
internal sealed class CsvLayout
{
    private readonly ReadOptions _options;
    private readonly InputFile _file;
    private readonly string[] _firstRow;
    private readonly List<string[]> _rowsBelow;
    private readonly long _firstLine;
    private readonly int _rowsStart;

    private CsvLayout(TextCursor cursor, TextSample text, CsvSample sample, ReadOptions options)
    {
        int titles = CsvGuesses.CountTitleRows(sample, options);
        SampleRow first = sample.Rows[titles];
        (_options, _file, _firstRow, _rowsBelow) = (options, cursor.Text.File, first.Cells, sample.Below(titles));
        _firstLine = cursor.Line + Lines.Count(text.Bytes.AsSpan(0, first.Start));
        if (_firstRow.Length > ReadLimits.Columns)
        {
            throw _file.Bad(_firstLine, $"the row has more than the limit of {Display.Count(ReadLimits.Columns, "column")}.");
        }

        Syntax = sample.Syntax;
        Numbers = new CsvNumbers(CsvGuesses.DecimalMark(sample, options));
        Doubt = Numbers.Mark == '.' ? CsvGuesses.DoubtPoints(_rowsBelow.SelectMany(row => row), Syntax.Separator, options) : null;
        HasHeader = options.Header ?? (HeaderJudge.Judge(_firstRow, _rowsBelow, options.Expected) != HeaderVerdict.Data);
        Names = MakeUnique(HasHeader ? _firstRow : new string[_firstRow.Length]);
        Known = Array.ConvertAll(Names, name => KnownWords.Of(options.Expected?.Find(name)));
        _rowsStart = HasHeader ? first.End : first.Start;
    }

    public CsvSyntax Syntax { get; }

    public CsvNumbers Numbers { get; }

    /// <summary>What the user should be told about a guess that may be wrong.</summary>
    public string? Doubt { get; }

    public bool HasHeader { get; }

    public string[] Names { get; }

    /// <summary>For each column, the categories that are expected in it.</summary>
    public KnownWords?[] Known { get; }

    /// <summary>The lines above the first part's table.</summary>
    public long SkippedLines => _firstLine - 1;

    /// <summary>The layout of the file at a cursor, or null if it has only blank lines.</summary>
    public static CsvLayout? Guess(TextCursor cursor, ReadOptions options) =>
        FindRows(cursor, text => CsvGuesses.Split(text, options)) is var (text, sample) ? new(cursor, text, sample, options) : null;

    /// <summary>Moves a new cursor to the first row of data, past titles and the header, which later parts may leave out.</summary>
    public void SkipToRows(TextCursor cursor)
    {
        if (cursor.Text.File == _file)
        {
            cursor.Skip(_rowsStart);
        }
        else if (FindRows(cursor, text => new CsvSample(text, Syntax.Separator)) is var (_, sample))
        {
            SampleRow first = sample.Rows[IsHeader(sample.Rows[0].Cells) ? 0 : CsvGuesses.CountTitleRows(sample, _options)];
            cursor.Skip(first.Start);
            if (IsHeader(first.Cells))
            {
                cursor.Skip(first.End - first.Start);
            }
            else if (IsOtherHeader(first.Cells))
            {
                int column = first.Cells.AsSpan().CommonPrefixLength(HasHeader ? _firstRow : Names, StringComparer.OrdinalIgnoreCase);
                string Name(string[] names) => column < names.Length ? Display.Quote(names[column]) : "nothing";
                throw cursor.Text.File.Bad(
                    cursor.Line, Display.Number(column + 1), $"the header has {Name(first.Cells)} where {_file.Name} has {Name(Names)}.");
            }
        }
    }

    public BadDataException WrongWidth(InputFile file, long line, int cells) => file.Bad(
        line,
        cells < Names.Length ? Display.Quote(Names[cells]) : Display.Number(Names.Length + 1),
        $"the row has {Display.Count(cells, "cell")}, but line {Display.Number(_firstLine)}{(file == _file ? "" : $" of {_file.Name}")} " +
        $"has {Display.Count(Names.Length)}.");

    private static (TextSample Text, CsvSample Sample)? FindRows(TextCursor cursor, Func<TextSample, CsvSample> split)
    {
        for (TextSample text; (text = cursor.Peek()).Bytes.Length > 0; cursor.Skip(text.Bytes.Length))
        {
            CsvSample sample = split(text);
            if (sample.Rows.Count == 0 && sample.IsCutShort)
            {
                // The first row is either bad, which this refuses, or ends beyond the sample.
                sample = split(text = cursor.PeekRow(sample.Syntax));
            }

            if (sample.Rows.Count > 0)
            {
                return (text, sample);
            }
        }

        return null;
    }

    // The first column with a given name keeps it, and no made-up name takes one that a later column is given.
    private static string[] MakeUnique(string?[] cells)
    {
        var taken = new HashSet<string?>(cells);
        HashSet<string> kept = [];
        Dictionary<string, int> suffixes = [];
        var names = new string[cells.Length];
        for (int i = 0; i < names.Length; i++)
        {
            string stem = names[i] = cells[i] is { Length: > 0 } given ? given : $"_c{i}";
            bool isFree = stem == cells[i] ? kept.Add(stem) : taken.Add(stem);
            while (!isFree)
            {
                suffixes[stem] = suffixes.GetValueOrDefault(stem, 1) + 1;
                isFree = taken.Add(names[i] = $"{stem}_{suffixes[stem]}");
            }
        }

        return names;
    }

    private bool IsHeader(string[] cells) => HasHeader && cells.AsSpan().SequenceEqual(_firstRow, StringComparer.OrdinalIgnoreCase);

    private bool IsOtherHeader(string[] cells)
    {
        var names = new HashSet<string>(HasHeader ? _firstRow : [], StringComparer.OrdinalIgnoreCase);
        bool sharesNames = 2 * cells.Count(cell => HeaderJudge.IsWord(cell) && names.Contains(cell)) >= cells.Length;
        return sharesNames || (_options.Header != false && cells.Length == Names.Length && Array.TrueForAll(cells, HeaderJudge.IsWord)
            && HeaderJudge.Judge(cells, _rowsBelow, expected: null) == HeaderVerdict.Header);
    }
}
