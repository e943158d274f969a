using System.Buffers;
using System.Text;
using ExcelDataReader;

namespace SparkMl.Excel;

/// <summary>Keeps a sheet's cells on disk until its blank columns are known, and then writes the others as separated values.</summary>
/// <param name="name">What messages call the sheet.</param>
/// <param name="hasDecimalComma">Whether numbers are written with a decimal comma.</param>
internal sealed class SheetCells(string name, bool hasDecimalComma) : IDisposable
{
    public const char Separator = ',';

    private const string ScratchName = "a copy of the sheet";
    private const int BufferBytes = 1 << 16;

    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",\"\r\n");
    private static readonly UTF8Encoding Utf8 = new(encoderShouldEmitUTF8Identifier: true);

    private readonly ScratchFile _cells = new(ScratchName);
    private readonly List<(int Column, string Text)> _row = [];
    private readonly HashSet<int> _withCodes = [];
    private readonly HashSet<int> _withNumbers = [];
    private readonly Dictionary<int, string> _withCommas = [];

    // A title or a note that stands alone beside the table makes no column. A lone cell among the table's rows does.
    private readonly SortedSet<int> _ofTable = [];
    private readonly SortedSet<int> _ofLoneCells = [];

    private BinaryWriter? _writer;
    private int _rowCount;

    /// <summary>The number of the last row with several cells, if that seems to hold totals.</summary>
    public int? RowOfTotals { get; private set; }

    private SortedSet<int> Columns => _ofTable.Count > 0 ? _ofTable : _ofLoneCells;

    public void AddRow(IExcelDataReader reader)
    {
        _row.Clear();
        for (int column = 0; column < reader.FieldCount; column++)
        {
            object? value = reader.GetValue(column);
            if (!CellText.IsBlank(value))
            {
                AddCell(column, value!, value is string ? null : reader.GetNumberFormatString(column));
            }
        }

        NoteColumns();
        Store();
    }

    /// <summary>The positions of the columns that hold no number, but text such as <c>00501</c>.</summary>
    public int[] CodeColumns() => [.. OfOnlyText(_withCodes).Select(PositionOf)];

    /// <summary>For the positions of the columns that hold no number, but text such as <c>1,5</c>, the first such text.</summary>
    public Dictionary<int, string> CommaColumns() => OfOnlyText(_withCommas.Keys).ToDictionary(PositionOf, column => _withCommas[column]);

    /// <summary>A line for each row, so that messages count as the sheet does.</summary>
    /// <exception cref="BadDataException">No cell is filled.</exception>
    public ScratchFile ToText(CancellationToken cancellation)
    {
        if (Columns.Count == 0)
        {
            throw new BadDataException($"{name} holds no data.");
        }

        _writer!.Flush();
        Dictionary<int, int> positions = Columns.Index().ToDictionary(column => column.Item, column => column.Index);
        var text = new ScratchFile(ScratchName);
        using var cells = new BinaryReader(_cells.OpenRead(), Utf8);
        using var lines = new StreamWriter(text.OpenWrite(), Utf8, BufferBytes);
        for (int row = 0; row < _rowCount; row++)
        {
            cancellation.ThrowIfCancellationRequested();
            WriteLine(cells, positions, lines);
        }

        return text;
    }

    public void Dispose()
    {
        _writer?.Dispose();
        _cells.Dispose();
    }

    private static void WriteLine(BinaryReader cells, Dictionary<int, int> positions, StreamWriter lines)
    {
        int count = cells.Read7BitEncodedInt();
        int position = 0;
        void MoveTo(int next)
        {
            for (; position < next; position++)
            {
                lines.Write(Separator);
            }
        }

        for (int cell = 0; cell < count; cell++)
        {
            MoveTo(positions.GetValueOrDefault(cells.Read7BitEncodedInt()));
            string text = cells.ReadString();
            lines.Write(text.AsSpan().ContainsAny(NeedQuotes) ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text);
        }

        MoveTo(count > 0 ? positions.Count - 1 : 0);
        lines.Write('\n');
    }

    private IEnumerable<int> OfOnlyText(IEnumerable<int> columns) => columns.Except(_withNumbers).Intersect(Columns);

    private int PositionOf(int column) => Columns.Count(other => other < column);

    private void AddCell(int column, object value, string? format)
    {
        string text = CellText.Of(value, format, hasDecimalComma);
        _row.Add((column, text));
        if (value is not string)
        {
            _withNumbers.Add(column);
        }
        else if (CellText.IsCode(text))
        {
            _withCodes.Add(column);
        }
        else if (CellText.HasDecimalComma(text))
        {
            _withCommas.TryAdd(column, text);
        }
    }

    private void NoteColumns()
    {
        if (_row.Count == 1)
        {
            _ofLoneCells.Add(_row[0].Column);
        }
        else if (_row.Count > 1)
        {
            RowOfTotals = _ofTable.Count > 0 && CellText.NamesTotals(_row[0].Text) ? _rowCount + 1 : null;
            if (_ofTable.Count > 0 && _ofLoneCells.Count > 0)
            {
                _ofTable.UnionWith(_ofLoneCells);
            }

            _ofLoneCells.Clear();
            _row.ForEach(cell => _ofTable.Add(cell.Column));
        }
    }

    private void Store()
    {
        _writer ??= new BinaryWriter(new BufferedStream(_cells.OpenWrite(), BufferBytes), Utf8);
        _writer.Write7BitEncodedInt(_row.Count);
        foreach ((int column, string text) in _row)
        {
            _writer.Write7BitEncodedInt(column);
            _writer.Write(text);
        }

        _rowCount++;

        // Any number of cells may share one long text.
        if (_cells.Length > WorkbookArchive.MostBytes)
        {
            throw new BadDataException($"{name} holds more text than the limit of {Display.Count(WorkbookArchive.MostBytes, "byte")}.");
        }
    }
}
