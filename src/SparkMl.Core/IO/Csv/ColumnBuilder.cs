using System.Runtime.CompilerServices;
using SparkMl.Kernels;

namespace SparkMl.IO;

/// <summary>The first cell of a chunk that keeps a column from being numbers.</summary>
internal sealed record Word(string Text, int Row, bool IsHugeWhole);

/// <summary>Collects one column of one chunk: as bytes, then as doubles, then as text, as its cells demand.</summary>
internal sealed class ColumnBuilder
{
    private const int MostPooledStrings = 4096;
    private const int StringOverhead = 24;

    private readonly int _rowCount;
    private readonly ColumnKind? _kind;
    private readonly int _offset;
    private byte[]? _bytes;
    private double[]? _doubles;
    private string?[]? _texts;
    private HashSet<string>.AlternateLookup<ReadOnlySpan<char>> _pool;
    private long _stringBytes;

    /// <summary>Starts a column of a known kind, or of one that its cells decide.</summary>
    /// <param name="bytes">Room for one byte per row, or no array if the cells are only to be checked.</param>
    /// <param name="kind">The kind, if it is known.</param>
    public ColumnBuilder(ArraySegment<byte> bytes, ColumnKind? kind)
    {
        (_bytes, _offset, _rowCount, _kind) = (bytes.Array, bytes.Offset, bytes.Count, kind);
        if (kind == ColumnKind.Text)
        {
            TurnToText();
        }
    }

    public KnownWords? Known { get; init; }

    /// <summary>The first cell that is none of the <see cref="Known" /> categories.</summary>
    public Word? FirstStranger { get; private set; }

    public Word? FirstWord { get; private set; }

    /// <summary>How many rows were taken for numbers before the column turned to text. They need <see cref="SetText" />.</summary>
    public int RowsBeforeText => FirstWord?.Row ?? 0;

    /// <summary>The fast path: takes a cell of one to three digits while the column is still bytes.</summary>
    [MethodImpl(Simd.Inline)]
    public bool TrySetByte(int row, ReadOnlySpan<char> cell)
    {
        if ((_bytes is null && (_rowCount > 0 || _texts is not null)) || cell.Length is 0 or > 3)
        {
            return false;
        }

        uint value = 0;
        foreach (char c in cell)
        {
            uint digit = (uint)(c - '0');
            if (digit > 9)
            {
                return false;
            }

            value = (value * 10) + digit;
        }

        _bytes?[_offset + row] = (byte)value;
        return value <= byte.MaxValue;
    }

    /// <summary>Takes a cell's content. False if the column must be numbers and the cell is none.</summary>
    [MethodImpl(Simd.Hot)]
    public bool TrySet(int row, ReadOnlySpan<char> text, CsvNumbers numbers)
    {
        if (_texts is null)
        {
            bool isNumber = numbers.TryParse(text, out double value);
            if (isNumber && (_kind == ColumnKind.Number || !NumberText.IsHugeWhole(text, value)))
            {
                SetNumber(row, value);
                return true;
            }

            if (_kind == ColumnKind.Number)
            {
                bool isFlag = bool.TryParse(text, out bool flag);
                SetNumber(row, flag ? 1 : 0);
                return isFlag;
            }

            FirstWord = new Word(text.ToString(), row, isNumber);
            TurnToText();
        }

        SetText(row, text);
        return true;
    }

    [MethodImpl(Simd.Hot)]
    public void SetText(int row, ReadOnlySpan<char> text)
    {
        if (FirstStranger is null && Known?.IsStrange(text) == true)
        {
            FirstStranger = new Word(text.ToString(), row, IsHugeWhole: false);
        }

        if (_rowCount == 0 || (NumberText.IsMissing(text) && Known?.Contains(text) != true))
        {
            return;
        }

        if (!_pool.TryGetValue(text, out string? pooled))
        {
            pooled = text.ToString();
            _stringBytes += StringOverhead + (2L * text.Length);
            if (_pool.Set.Count < MostPooledStrings)
            {
                _pool.Set.Add(pooled);
            }
        }

        _texts![row] = pooled;
    }

    /// <summary>The column, and roughly the memory that it takes beyond the room it was given.</summary>
    public (Column Column, long Bytes) Build()
    {
        if (_texts is not null)
        {
            return (new TextColumn(_texts), (8L * _rowCount) + _stringBytes);
        }

        if (_bytes is not null)
        {
            return (NumericColumn.Of(_bytes.AsMemory(_offset, _rowCount)), 0);
        }

        return Conversions.NarrowestStorage(_doubles) == Storage.Doubles
            ? (NumericColumn.Of(_doubles), 8L * _rowCount)
            : (NumericColumn.Compact(_doubles), 4L * _rowCount);
    }

    [MethodImpl(Simd.Inline)]
    private void SetNumber(int row, double value)
    {
        if (_bytes is not null)
        {
            if ((byte)value == value && !double.IsNegative(value))
            {
                _bytes[_offset + row] = (byte)value;
                return;
            }

            (_doubles, _bytes) = (Conversions.ToArray<byte, double>(_bytes.AsSpan(_offset, _rowCount)), null);
        }

        _doubles?[row] = value;
    }

    private void TurnToText()
    {
        (_bytes, _doubles, _texts) = (null, null, new string?[_rowCount]);
        _pool = new HashSet<string>(StringComparer.Ordinal).GetAlternateLookup<ReadOnlySpan<char>>();
    }
}
