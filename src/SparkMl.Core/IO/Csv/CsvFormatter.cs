using System.Buffers;
using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;

namespace SparkMl.IO;

/// <summary>Formats cells as UTF-8, so that the reader gives them back.</summary>
internal sealed class CsvFormatter(CsvWriteOptions options)
{
    private const int LongestNumber = 32;

    // Quoting every separator that a reader might guess also keeps a spreadsheet from splitting a formula off a cell.
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create("\"\r\n" + CsvGuesses.Separators);

    private byte[] _buffer = new byte[1024];
    private int _length;
    private int _rowStart;
    private int _cells;

    public ReadOnlyMemory<byte> Written => _buffer.AsMemory(0, _length);

    [MethodImpl(Simd.Hot)]
    public void AddRows(Column[] columns, int rowCount, CancellationToken cancellation)
    {
        var values = new double[columns.Max(column => (column as NumericColumn)?.Width ?? 0)];
        for (int row = 0; row < rowCount; row++)
        {
            cancellation.ThrowIfCancellationRequested();
            foreach (Column column in columns)
            {
                if (column is TextColumn texts)
                {
                    Add(texts[row]);
                }
                else if (column is NumericColumn { Width: 1 } numbers)
                {
                    Add(numbers[row]);
                }
                else if (column is NumericColumn vectors)
                {
                    vectors.Read(row, values.AsSpan(0, vectors.Width));
                    foreach (double value in values.AsSpan(0, vectors.Width))
                    {
                        Add(value);
                    }
                }
            }

            EndRow();
        }
    }

    [MethodImpl(Simd.Hot)]
    public void Add(string? text)
    {
        if (!string.IsNullOrEmpty(text))
        {
            text = options.EscapeControls ? Display.Printable(text) : text;
            text = options.GuardFormulas && IsFormula(text) ? "'" + text : text;
            if (text.AsSpan().ContainsAny(NeedQuotes) || text.Contains(options.Separator) || text is [' ' or '\ufeff', ..] or [.., ' '])
            {
                text = $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"";
            }

            int written = Encoding.UTF8.GetBytes(text, Room(Encoding.UTF8.GetMaxByteCount(text.Length) + 1));
            _length += written;
        }

        EndCell();
    }

    public void EndRow()
    {
        // A row of nothing but separators would be read as blank, so its last cell gets quotes.
        bool isBlank = _length - _rowStart == _cells;
        ReadOnlySpan<byte> end = isBlank ? "\"\"\n"u8 : "\n"u8;
        _length--;
        end.CopyTo(Room(end.Length));
        _length += end.Length;
        _rowStart = _length;
        _cells = 0;
    }

    private static bool IsFormula(string text) => text[0] is '=' or '@' or '\t' or '\r'
        || (text[0] is '+' or '-' && !(NumberText.TryParse(text, '.', out double value) && double.IsFinite(value)));

    [MethodImpl(Simd.Hot)]
    private void Add(double value)
    {
        Span<byte> room = Room(LongestNumber);
        int written = 0;
        if ((uint)value == value && !double.IsNegative(value))
        {
            ((uint)value).TryFormat(room, out written, provider: CultureInfo.InvariantCulture);
        }
        else if (!double.IsNaN(value))
        {
            value.TryFormat(room, out written, provider: CultureInfo.InvariantCulture);
            if (Math.Abs(value) > NumberText.LargestExactWhole && !room[..written].Contains((byte)'E'))
            {
                // In plain digits it would be read as an id, and so as text.
                value.TryFormat(room, out written, "E16", CultureInfo.InvariantCulture);
            }
        }

        _length += written;
        EndCell();
    }

    [MethodImpl(Simd.Inline)]
    private void EndCell()
    {
        Room(1)[0] = (byte)options.Separator;
        _length++;
        _cells++;
    }

    [MethodImpl(Simd.Inline)]
    private Span<byte> Room(int bytes)
    {
        if (_buffer.Length - _length < bytes)
        {
            Grow(bytes);
        }

        return _buffer.AsSpan(_length);
    }

    private void Grow(int bytes)
    {
        long needed = (long)_length + bytes;
        if (needed > Array.MaxLength)
        {
            throw new BadDataException("One partition makes more than 2 GB of CSV. Cut the frame into more partitions.");
        }

        Array.Resize(ref _buffer, (int)Math.Min(Array.MaxLength, 2 * needed));
    }
}
