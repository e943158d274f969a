using System.Runtime.CompilerServices;

namespace SparkMl.IO;

/// <summary>Collects one column of one chunk: as numbers, or as text once its cells demand that.</summary>
/// <remarks>Runs of ordinary cells are read from their bytes. Any other cell is decoded, and judged by <see cref="TrySet" />.</remarks>
internal sealed class ColumnBuilder
{
    private readonly int _rowCount;
    private readonly ColumnKind? _kind;
    private readonly bool _isExpected;
    private readonly bool _expectsFlags;
    private readonly KnownWords? _known;
    private readonly CsvNumbers _numbers;
    private readonly MissingMarkers _markers;
    private readonly NumberCells _values;
    private TextCells? _texts;

    /// <summary>Starts a column of a known kind, or of one that its cells decide.</summary>
    /// <param name="bytes">Room for one byte per row, or no array if the cells are only to be checked.</param>
    /// <param name="kind">The kind, if it is known.</param>
    /// <param name="layout">The table.</param>
    /// <param name="column">The column's position in it.</param>
    public ColumnBuilder(ArraySegment<byte> bytes, ColumnKind? kind, CsvLayout layout, int column)
    {
        _values = new NumberCells(bytes);
        _rowCount = bytes.Count;
        _kind = kind;
        _isExpected = layout.Expected[column] is not null;
        _expectsFlags = layout.Expected[column]?.Type is BooleanType;
        _known = layout.Known[column];
        _numbers = layout.Numbers;
        _markers = layout.Markers;
        if (kind == ColumnKind.Text)
        {
            Tally.IsText = true;
            _texts = new TextCells(_rowCount);
        }
    }

    public CellTally Tally { get; } = new();

    /// <summary>How many rows were taken for numbers before the column turned to text. They need <see cref="SetText" />.</summary>
    public int RowsBeforeText => Tally.FirstWord?.Row ?? 0;

    /// <summary>Whether its values lie in the room that it was given.</summary>
    public bool HoldsBytes => _texts is null && _values.HoldsBytes;

    /// <summary>Takes one cell of each of some rows of a batch. Returns the first row that it refuses, or else the end.</summary>
    [MethodImpl(Simd.Hot)]
    public int Take(CsvCells cells, int cell, int row, int end)
    {
        if (HoldsBytes && !_markers.HasByteSentinel)
        {
            row += _values.TakeBytes(cells.Column(cell, row, end - row));
        }

        int first = row;
        PrintedNumbers? printed = _texts is null && row < end ? ReadPrinted(cells, cells.Column(cell, row, end - row)) : null;
        for (; row < end; row++)
        {
            // Among words that may yet be strays, every cell is counted.
            if (Tally.IsText)
            {
                row += _texts!.TakeKnown(cells.Column(cell, row, end - row));
            }
            else if (_texts is null)
            {
                row += _values.Take(cells.FirstRow + row, printed!.Values[(row - first)..], printed.Styles[(row - first)..(end - first)]);
            }

            if (row == end)
            {
                break;
            }

            ReadOnlySpan<char> text = cells.Content(row, cell);
            bool isTaken = text.Length <= ReadLimits.CellCharacters
                && (TrySet(cells.FirstRow + row, text) || Tally.TryAddAmount(cells.FirstRow + row, text));
            if (!isTaken)
            {
                break;
            }

            if (Tally.IsText)
            {
                _texts!.Learn(cells.Column(cell, row, 1), 0);
            }
        }

        return row;
    }

    /// <summary>Takes a cell's content. False if the column is expected to hold numbers and the cell is none.</summary>
    [MethodImpl(Simd.Hot)]
    public bool TrySet(int row, ReadOnlySpan<char> text)
    {
        if (!Tally.IsText)
        {
            if (!TryReadNumber(row, text, out double value, out NumberStyle style))
            {
                return TrySetWord(row, text, isHugeWhole: !double.IsNaN(value));
            }

            if (_texts is null)
            {
                _values.Add(value);
                if (_rowCount > 0 && !_values.Spellings.TryAdd(row, style))
                {
                    KeepSpelling(row, text);
                }

                return true;
            }
        }

        SetText(row, text);
        return true;
    }

    [MethodImpl(Simd.Hot)]
    public void SetText(int row, ReadOnlySpan<char> text)
    {
        if (_markers.IsMissingText(text) && !KeepsAsCategory(text))
        {
            NoteMissing(text);
            _texts!.Set(row, text, value: []);
        }
        else
        {
            _texts!.Set(row, text, _known is null ? text : _known.Respell(text));
        }
    }

    /// <summary>The column, and roughly the memory that it takes beyond the room it was given.</summary>
    /// <param name="leavesRoom">Whether bytes are copied out of that room, so that it can be collected.</param>
    public (Column Column, long Bytes) Build(bool leavesRoom) => _texts?.Build() ?? _values.Build(leavesRoom);

    [MethodImpl(Simd.Inline)]
    private PrintedNumbers ReadPrinted(CsvCells cells, CellRun run)
    {
        PrintedNumbers printed = cells.Numbers;
        printed.Read(run, _numbers.SettledMark);
        for (int i = 0; _markers.HasSentinels && i < run.Count; i++)
        {
            if (_markers.IsSentinel(printed.Values[i]))
            {
                printed.Styles[i] = 0;
            }
        }

        return printed;
    }

    /// <summary>Reads a number or a missing one. If false, the value is NaN for a word, and else too large to be exact.</summary>
    [MethodImpl(Simd.Inline)]
    private bool TryReadNumber(int row, ReadOnlySpan<char> text, out double value, out NumberStyle style)
    {
        bool mayBeNumber = text is [>= '+' and <= '9', ..] || !NumberText.IsMissing(text);
        if (mayBeNumber && _numbers.TryParse(text, out value, out style))
        {
            value = _markers.WithoutSentinel(value);
            style = double.IsNaN(value) ? default : style;
            return !NumberText.IsHugeWhole(text, value) || _kind == ColumnKind.Number;
        }

        value = double.NaN;
        style = default;
        return TryCountMissing(row, text);
    }

    [MethodImpl(Simd.Hot)]
    private bool TryCountMissing(int row, ReadOnlySpan<char> text)
    {
        if (NumberText.IsMissing(text) || _markers.IsGiven(text))
        {
            Tally.Gaps++;
            NoteMissing(text);
            return true;
        }

        bool isPlaceholder = _markers.MayBeMissingNumber(text);
        if (isPlaceholder)
        {
            Tally.AddPlaceholder(row, text);
        }

        return isPlaceholder;
    }

    private bool TrySetWord(int row, ReadOnlySpan<char> text, bool isHugeWhole)
    {
        if (_kind == ColumnKind.Number)
        {
            // Where numbers were not expected but found, the first pass has judged this word a stray.
            bool isFlag = FlagNotation.TryParseWord(text, out bool flag) || (_expectsFlags && FlagNotation.TryParseAnswer(text, out flag));
            _values.Add(_isExpected ? Convert.ToDouble(flag) : double.NaN);
            KeepSpelling(row, text);
            return isFlag || !_isExpected;
        }

        Tally.AddWord(row, text, isHugeWhole);
        _texts ??= new TextCells(_rowCount);
        SetText(row, text);
        return true;
    }

    private bool KeepsAsCategory(ReadOnlySpan<char> text) => _known?.Contains(text) == true && !_markers.IsGiven(text);

    [MethodImpl(Simd.Inline)]
    private void NoteMissing(ReadOnlySpan<char> text)
    {
        if (text.Length > 1 && Tally.FirstMissingWord is null && char.IsAsciiLetter(text[0]))
        {
            Tally.FirstMissingWord = text.ToString();
        }
    }

    // What we write has decimal points, and a file that mixed them with commas could not be read.
    private void KeepSpelling(int row, ReadOnlySpan<char> text)
    {
        if (_rowCount > 0 && !text.IsEmpty)
        {
            bool hasDecimalComma = text.Contains(',') && NumberText.TryParse(text, ',', out _);
            _values.Spellings.AddText(row, hasDecimalComma ? text.ToString().Replace(',', '.') : text);
        }
    }
}
