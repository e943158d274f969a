using System.Collections.Concurrent;

namespace SparkMl.IO;

/// <summary>How the table of a CSV input is laid out, as its first part shows and its other parts must agree.</summary>
internal sealed class CsvLayout
{
    private const int FewestQuantities = 5;
    private const int MostCodes = 12;

    private readonly ReadOptions _options;
    private readonly CsvHead _head;
    private readonly string[] _cellNames;
    private readonly List<string[]> _rows;
    private readonly ConcurrentDictionary<InputFile, CsvPart> _parts = [];

    private CsvLayout(Input input, CsvHead head)
    {
        _options = input.Options;
        _head = head;
        HasHeader = _options.Header ?? (HeaderJudge.Judge(head.First, head.Below, _options.Expected) != HeaderVerdict.Data);
        _rows = HasHeader ? head.Below : [head.First, .. head.Below];
        Numbers = new CsvNumbers(CsvGuesses.DecimalMark(head.Sample, _options));
        Markers = new MissingMarkers(_options);
        _cellNames = HasHeader ? ColumnNames.MakeUnique(head.First) : CsvNames.ByPosition(head.First.Length, input);
        Names = head.File.Keys.Count == 0 ? _cellNames : [.. _cellNames.Union(head.File.Keys.Select(key => key.Key))];
        Expected = MatchExpected(Names, WithTextLabels(_options.Expected));
        ExpectText(_options.TextColumns ?? []);
        Known = Array.ConvertAll(Expected, KnownWords.Of);
        NumberColumns = Array.FindAll(
            HeaderJudge.NumberColumns(head.BelowUntilGap() is [_, _, ..] block ? block : _rows, _cellNames.Length),
            column => Expected[column]?.Kind != ColumnKind.Text);
        WarnOfGuesses(input);
    }

    public CsvSyntax Syntax => _head.Sample.Syntax;

    public CsvNumbers Numbers { get; }

    public MissingMarkers Markers { get; }

    public bool HasHeader { get; }

    public string[] Names { get; }

    /// <summary>For each column, the field that the options expect there.</summary>
    public Field?[] Expected { get; }

    /// <summary>For each column, the categories that are expected in it.</summary>
    public KnownWords?[] Known { get; }

    /// <summary>The columns whose first rows are mostly numbers.</summary>
    public int[] NumberColumns { get; }

    /// <summary>The position of the first part that has more than blank lines.</summary>
    public int FirstPart => _head.File.Position;

    /// <summary>The lines above the first part's table.</summary>
    public long SkippedLines => _head.LineOf(_head.Titles) - 1;

    /// <summary>The layout of the file at a cursor, or null if it has only blank lines.</summary>
    public static CsvLayout? Guess(TextCursor cursor, Input input) =>
        CsvHead.Find(cursor, input.Options, text => CsvGuesses.Split(text, input.Options)) is { } head ? new(input, head) : null;

    public CsvPart PartOf(InputFile file) => _parts[file];

    /// <summary>Reads a file's head, unless that has been done.</summary>
    public void RequireEntered(InputFile file, Input input)
    {
        if (!_parts.ContainsKey(file))
        {
            using var cursor = new TextCursor(input, file);
            if (Enter(cursor, input) is null)
            {
                throw file.Changed();
            }
        }
    }

    /// <summary>Moves a new cursor to the first row of data, past titles and the header, which later parts may leave out.</summary>
    /// <returns>Null if the file has only blank lines.</returns>
    public CsvPart? Enter(TextCursor cursor, Input input)
    {
        if (cursor.File.Position < FirstPart)
        {
            return null;
        }

        CsvHead? head = cursor.File == _head.File
            ? _head
            : CsvHead.Find(cursor, _options, text => new CsvSample(text, Syntax), HasHeader ? _head.First : null);
        if (head is null)
        {
            return null;
        }

        int[]? named = head == _head ? null : new PartHeaders(_head, HasHeader, _cellNames, _options).Match(head);
        bool hasHeader = head == _head ? HasHeader : named is not null;
        int units = hasHeader ? CsvTitles.CountUnitRows(head.Sample, head.Titles, _options) : 0;
        if (units > 0)
        {
            input.WarnOnce(
                "units",
                $"{head.File.Place(head.LineOf(head.Titles + 1))}: {Display.List(head.Sample.Rows[head.Titles + 1].Cells)} under the " +
                "header is taken for units, and skipped. If it is data, give --skip-lines 0 (ReadOptions.SkipLines).");
        }

        int firstRow = head.Titles + (hasHeader ? 1 + units : 0);
        if (hasHeader)
        {
            head.Skip(cursor, head.Sample.Rows[firstRow - 1].End);
        }
        else
        {
            head.Skip(cursor, head.Titles > 0 ? head.Sample.Rows[firstRow].Start : 0);
        }

        // In a lone column of text, the header's word may well be a value.
        int headerLines = Names.Length > 1 || NumberColumns.Length > 0 ? firstRow - head.Titles : 0;
        CsvSyntax syntax = Syntax with
        {
            KeepsEmptyRows = _options.Expected?.IsModelInputs == true && Syntax.Separator != ' ' && _cellNames.Length > 1,
            HeaderLines = HeaderLines(head, headerLines),
        };
        int[] columns = named ?? [.. Enumerable.Range(0, _cellNames.Length)];
        var part = new CsvPart(syntax, hasHeader ? head.Shape : _head.Shape, columns, KeysOf(head.File), head.LineOf(firstRow));
        _parts[head.File] = part;
        return part;
    }

    /// <summary>Whether a column is the index that pandas and R write without a name.</summary>
    public bool IsRowName(int column)
    {
        bool isUnnamed = HasHeader && _cellNames.Length > 1 && column < _cellNames.Length
            && ((column == 0 && _head.First[0].Length == 0) || _head.First[column].Split('.')[0] == "Unnamed: 0");
        return isUnnamed && (_rows.DistinctBy(row => row[column]).Count() == _rows.Count
            || _rows.TrueForAll(row => HeaderJudge.AsNumber(row[column]) is { } number && double.IsInteger(number)));
    }

    /// <summary>Whether a column's first numbers vary as measurements do, rather than repeat as codes do.</summary>
    public bool HoldsQuantities(int column)
    {
        double[] numbers = column < _cellNames.Length ? [.. _rows.Select(row => HeaderJudge.AsNumber(row[column])).OfType<double>()] : [];
        int distinct = numbers.Distinct().Count();
        bool hasFractions = !Array.TrueForAll(numbers, double.IsInteger);
        return distinct > MostCodes || (distinct >= FewestQuantities && (hasFractions || 2 * distinct > numbers.Length));
    }

    /// <summary>Whether a word recurs among a column's first rows.</summary>
    public bool IsCategory(int column, string cell) => HeaderJudge.IsWord(cell) && _rows.Count(row => row[column] == cell) > 1;

    /// <summary>For each column, whether a pattern of dates matches one of its first cells, which may pass for numbers.</summary>
    public bool[] ColumnsMatching(string? pattern)
    {
        var matches = new bool[Names.Length];
        for (int column = 0; pattern is not null && column < matches.Length; column++)
        {
            matches[column] = FirstCells(column).Any(cell => DatePattern.TryMatch(cell, pattern, out DateParts parts) && parts.IsPossible);
        }

        return matches;
    }

    /// <summary>The decimal mark, if the first rows have a fraction that cannot be thousands.</summary>
    public char? ShownMark() => CsvGuesses.Fractions(_head.Sample, Numbers.Mark, sure: true) > 0 ? Numbers.Mark : null;

    /// <summary>A warning if the only fractions in some columns could as well be grouped thousands, or else null.</summary>
    public string? DoubtMark(Func<int, bool> counts)
    {
        bool isExpected = Numbers.Mark == ',' && _options.Expected?.Conventions?.DecimalComma == true;
        if (Syntax.Separator == ',' || _options.DecimalComma is not null || isExpected)
        {
            return null;
        }

        if (Numbers.IsMarkInDoubt)
        {
            return $"{_head.File.Name}: in numbers such as '1{Numbers.Mark}234', the '{Numbers.Mark}' is read as a decimal mark. " +
                $"If it groups thousands, give --decimal {(Numbers.Mark == ',' ? "point" : "comma")}.";
        }

        IEnumerable<string> cells = _rows.SelectMany(row => row.Where((_, column) => counts(column)));
        string? doubt = Numbers.Mark == ','
            ? CsvGuesses.DoubtCommas(cells)
            : NumberText.DoubtPoints(cells, Syntax.Separator, _options) is { } points ? $"{points} Or give --decimal comma." : null;
        return doubt is null ? null : $"{_head.File.Name}: {doubt}";
    }

    /// <summary>What the first rows show of how the file was written.</summary>
    public FileConventions Conventions()
    {
        FileConventions? trained = _options.Expected?.Conventions;
        bool markIsGuessed = _options.DecimalComma is null && trained is null && CsvGuesses.IsMarkInDoubt(_head.Sample);
        return new FileConventions
        {
            Separator = Syntax.Separator,
            DecimalComma = Numbers.Mark == ',',
            Encoding = _options.Encoding is { WebName: not "utf-8" and var encoding } ? encoding : null,
            SkipLines = _options.SkipLines,
            HasNumbersAsNames = _options.Header == true && !Array.TrueForAll(_head.First, cell => HeaderJudge.AsNumber(cell) is null),
            HeaderlessWidth = HasHeader ? 0 : _cellNames.Length,
            Missing = Markers.Given,
            Guessed = (markIsGuessed ? Guesses.DecimalMark : Guesses.None)
                | (!HasHeader && trained is null ? Guesses.Positions : Guesses.None)
                | (Markers.Given is null ? Guesses.Markers : Guesses.None),
        };
    }

    /// <summary>Says how a row differs from the table in width, and where the difference starts.</summary>
    public string WrongWidth(InputFile file, int cells, out string column)
    {
        CsvPart part = PartOf(file);
        int named = cells - part.Shape.FirstCell;
        column = named < part.Columns.Length ? Display.Quote(Names[part.Columns[named]]) : Display.Number(part.Columns.Length + 1);
        return $"the row has {Display.Count(cells, "cell")}, but line {Display.Number(SkippedLines + 1)}" +
            $"{(file == _head.File ? "" : $" of {_head.File.Name}")} has {Display.Count(_cellNames.Length)}" +
            (part.Shape.Width > _cellNames.Length ? ", and the first rows one more." : ".");
    }

    // Labels are typed like inputs, but a file need not have them, so they help with no guess.
    private static Schema? WithTextLabels(Schema? expected) => expected?.Conventions?.TextLabels is [_, ..] labels
        ? expected.With(labels.Where(label => expected.Find(label.Name) is null))
        : expected;

    // A column feeds an input only if neither has a closer match, as t and T would.
    private static Field?[] MatchExpected(string[] names, Schema? expected)
    {
        var found = new Schema(expected is null ? [] : names.Select(Field.Text));
        return Array.ConvertAll(names, name =>
            expected?.Find(name) is { Kind: not ColumnKind.Vector } wanted && found.Find(wanted.Name)?.Name == name ? wanted : null);
    }

    // A header of numbers, or a row of dashes, could occur again as data.
    private static byte[][] HeaderLines(CsvHead head, int count)
    {
        List<byte[]> lines = [];
        for (int row = head.Titles; row < head.Titles + count; row++)
        {
            ReadOnlySpan<byte> text = head.Sample.Text(row);
            if (Array.Exists(head.Sample.Rows[row].Cells, HeaderJudge.IsWord) && !text.ContainsAny(Lines.Feed, Lines.Return))
            {
                lines.Add(text.ToArray());
            }
        }

        return [.. lines];
    }

    // What a model expects comes first, since it also tells the categories.
    private void ExpectText(IEnumerable<string> columns)
    {
        foreach (string name in columns)
        {
            int column = new Schema(Names.Select(Field.Text)).IndexOf(name);
            Expected[column] ??= Field.Text(Names[column]);
        }
    }

    private IEnumerable<string> FirstCells(int column) => column < _cellNames.Length
        ? _rows.Select(row => row[column])
        : _head.File.Keys.Where(key => key.Key == Names[column]).Select(key => key.Value ?? "");

    private void WarnOfGuesses(Input input)
    {
        string place = _head.File.Place(SkippedLines + 1);
        if (Numbers.Mark == ',' && Syntax.Separator == ',' && _options is { DecimalComma: null, Expected: null })
        {
            input.Job.Warn?.Invoke(
                $"{_head.File.Name}: the comma in {Display.Quote(CsvGuesses.QuotedFraction(_head.Sample, null)!)} is read as a decimal " +
                "mark. If such cells are text, give --decimal point (ReadOptions.DecimalComma).");
        }

        if (_head.Shape.HasRowName)
        {
            input.Job.Warn?.Invoke($"{place}: the header is one cell short, so each row's first cell is taken for its name, and left out.");
        }

        if (!HasHeader && _options is { Header: null, Expected: null } && HeaderJudge.CountsPositions(_head.First))
        {
            input.Job.Warn?.Invoke($"{place}: 0, 1, 2, ... is read as data. If it names the columns, give --header (ReadOptions.Header).");
        }
    }

    private (int Column, string Value)[] KeysOf(InputFile file)
    {
        if (file.Keys.Count == 0 && _head.File.Keys.Count == 0)
        {
            return [];
        }

        if (!file.Keys.Select(key => key.Key).SequenceEqual(_head.File.Keys.Select(key => key.Key)))
        {
            throw file.Bad($"it lies in other key=value folders than {_head.File.Name}.");
        }

        return [.. file.Keys.DistinctBy(key => key.Key).Select(key => (Column: Array.IndexOf(Names, key.Key), key.Value ?? ""))
            .Where(key => key.Column >= _cellNames.Length)];
    }
}
