using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Text;
using SparkMl.Kernels;

namespace SparkMl.IO;

/// <summary>Splits rows into cells, a batch at a time that stays in the cache while it is read column by column.</summary>
/// <param name="text">Whole rows from <see cref="CsvSyntax.Normalize" />, in which every quote counts.</param>
/// <param name="syntax">The separator, and which rows are blank. Those are left out.</param>
/// <param name="encoding">How to decode the cells.</param>
/// <param name="hasQuotes">Whether there were any quotes, before the stray ones were hidden.</param>
internal sealed class CsvCells(ArraySegment<byte> text, CsvSyntax syntax, Encoding encoding, bool hasQuotes) : IDisposable
{
    private const int MostRows = CellRun.Longest;
    private const int EnoughCells = 1 << 14;
    private const int EnoughRows = 128;
    private const int BordersAtOnce = 8;

    // For each row, the border before its first cell.
    private readonly int[] _rows = new int[MostRows];
    private readonly int[] _widths = new int[MostRows];

    // The positions of separators and line ends. A cell lies between two neighbours.
    private int[] _borders = ArrayPool<int>.Shared.Rent(2 * EnoughCells);
    private char[] _letters = [];
    private int _position;

    /// <summary>How many rows came before this batch.</summary>
    public int FirstRow { get; private set; }

    public int RowCount { get; private set; }

    /// <summary>Room to read the numbers of one column in.</summary>
    public PrintedNumbers Numbers => field ??= new PrintedNumbers();

    /// <summary>Each row's number of cells.</summary>
    public ReadOnlySpan<int> Widths => _widths.AsSpan(0, RowCount);

    /// <summary>Goes to the next batch, of so many rows at most. False if no row is left.</summary>
    public bool MoveNext(int mostRows = MostRows)
    {
        FirstRow += RowCount;
        RowCount = mostRows > 0 ? Split(Math.Min(mostRows, MostRows)) : 0;
        return RowCount > 0;
    }

    /// <summary>One cell of each of some rows of the batch, which must all have it.</summary>
    [MethodImpl(Simd.Inline)]
    public CellRun Column(int cell, int row, int count) => new(text, _borders.AsSpan(cell), _rows.AsSpan(row, count), FirstRow + row);

    /// <summary>A row of the batch as it is written, without its line end.</summary>
    public ReadOnlySpan<byte> Row(int row) => text.AsSpan((_borders[_rows[row]] + 1).._borders[_rows[row] + _widths[row]]);

    /// <summary>A cell as it is written. It lasts until the next is decoded.</summary>
    [MethodImpl(Simd.Hot)]
    public ReadOnlySpan<char> Decode(int row, int cell)
    {
        int border = _rows[row] + cell;
        ReadOnlySpan<byte> bytes = text.AsSpan((_borders[border] + 1).._borders[border + 1]);
        if (_letters.Length < bytes.Length)
        {
            _letters = new char[BitOperations.RoundUpToPowerOf2((uint)bytes.Length)];
        }

        bool isAscii = Ascii.ToUtf16(bytes, _letters, out int length) == OperationStatus.Done;
        return _letters.AsSpan(0, isAscii ? length : encoding.GetChars(bytes, _letters));
    }

    /// <summary>The same without the padding and quotes around it.</summary>
    [MethodImpl(Simd.Inline)]
    public ReadOnlySpan<char> Content(int row, int cell) => CsvSyntax.Content(Decode(row, cell), hasQuotes);

    public void Dispose()
    {
        ArrayPool<int>.Shared.Return(_borders);
        _borders = [];
    }

    /// <summary>Lists a mask's bits in eights, with nonsense after the last, so that their number seldom decides a branch.</summary>
    [MethodImpl(Simd.Inline)]
    private static void List(ulong bits, int start, Span<int> list)
    {
        do
        {
            Span<int> next = list[..BordersAtOnce];
            next[0] = start + TakeLowest(ref bits);
            next[1] = start + TakeLowest(ref bits);
            next[2] = start + TakeLowest(ref bits);
            next[3] = start + TakeLowest(ref bits);
            next[4] = start + TakeLowest(ref bits);
            next[5] = start + TakeLowest(ref bits);
            next[6] = start + TakeLowest(ref bits);
            next[7] = start + TakeLowest(ref bits);
            list = list[BordersAtOnce..];
        }
        while (bits != 0);
    }

    [MethodImpl(Simd.Inline)]
    private static int TakeLowest(ref ulong bits)
    {
        int lowest = BitOperations.TrailingZeroCount(bits);
        bits &= bits - 1;
        return lowest;
    }

    [MethodImpl(Simd.Hot)]
    private int Split(int mostRows)
    {
        ReadOnlySpan<byte> bytes = text;
        byte separator = (byte)syntax.Separator;
        _borders[0] = _position - 1;
        int count = 1;
        int rows = 0;
        int first = 0;
        ulong quoted = 0;
        for (int at = _position; at <= bytes.Length; at += ByteBlock.Length)
        {
            var block = new ByteBlock(bytes, at);
            quoted = hasQuotes ? ByteBlock.Enclosed(block.Find(CsvQuotes.Quote), quoted) : 0;
            ulong lineEnds = (block.Find(Lines.Feed) | block.Find(Lines.Return)) & ~quoted;
            if (bytes.Length - at < ByteBlock.Length)
            {
                lineEnds |= 1UL << (bytes.Length - at);
            }

            ulong borders = lineEnds | (block.Find(separator) & ~quoted);
            if (_borders.Length - count < ByteBlock.Length)
            {
                Grow();
            }

            List(borders, at, _borders.AsSpan(count));
            for (; lineEnds != 0; lineEnds &= lineEnds - 1)
            {
                // Between a CR and its LF lies a blank row.
                int last = count + BitOperations.PopCount(borders & (lineEnds - 1) & ~lineEnds);
                if (!syntax.IsBlank(bytes[(_borders[first] + 1).._borders[last]]))
                {
                    _rows[rows] = first;
                    _widths[rows] = last - first;
                    rows++;
                }

                if (rows == mostRows || (last >= EnoughCells && (long)last * rows >= EnoughCells * EnoughRows))
                {
                    _position = _borders[last] + 1;
                    return rows;
                }

                first = last;
            }

            count += BitOperations.PopCount(borders);
        }

        _position = bytes.Length + 1;
        return rows;
    }

    private void Grow()
    {
        int[] larger = ArrayPool<int>.Shared.Rent(2 * _borders.Length);
        _borders.CopyTo(larger, 0);
        ArrayPool<int>.Shared.Return(_borders);
        _borders = larger;
    }
}
