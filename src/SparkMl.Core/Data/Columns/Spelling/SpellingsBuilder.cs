using System.Buffers;
using System.Runtime.CompilerServices;
using System.Text;
using SparkMl.Kernels;

namespace SparkMl;

/// <summary>Collects the spellings of a column, row after row. Rows that it is not told of are usual.</summary>
/// <remarks>It takes no memory per row as long as all are usual, or all have one style.</remarks>
internal sealed class SpellingsBuilder(int rowCount)
{
    private const int MostStyles = Spellings.FirstWord - Spellings.FirstStyle;
    private const int MostWords = Spellings.Raw - Spellings.FirstWord;

    // The first style is that of the leading rows, whose codes are only written if the run ends early.
    private int[] _styles = [0];
    private int _runShape;
    private int _runLength;
    private bool _runIsUsual = true;

    private byte[]? _codes;
    private Dictionary<string, int>? _words;
    private int[]? _rawStarts;
    private ArrayBufferWriter<byte>? _rawBytes;

    /// <summary>False if the style is unknown or one too many, so that the row needs <see cref="AddText" />.</summary>
    [MethodImpl(Simd.Inline)]
    public bool TryAdd(int row, NumberStyle style)
    {
        if (row == _runLength && style.Shape == _runShape && style.IsKnown)
        {
            _runLength++;
            _runIsUsual &= style.IsUsual;
            return true;
        }

        return (style.IsUsual && row > 0) || TryAddApart(row, style);
    }

    /// <summary>Adds rows by the bits of their styles, up to the first that needs <see cref="AddText" />. Returns how many.</summary>
    [MethodImpl(Simd.Hot)]
    public int AddStyles(int firstRow, ReadOnlySpan<long> styles)
    {
        (long common, long seen) = Integers.CommonAndSeenBits(styles);

        // Mostly all rows are alike in one of these two ways.
        var all = new NumberStyle((int)common);
        if (firstRow == _runLength && all.IsKnown && all.Shape == _runShape && new NumberStyle((int)seen).Shape == _runShape)
        {
            ExtendRun(_runShape, styles.Length, all.IsUsual);
            return styles.Length;
        }

        int added = all.IsUsual && firstRow > 0 ? styles.Length : 0;
        while (added < styles.Length && TryAdd(firstRow + added, new NumberStyle((int)styles[added])))
        {
            added++;
        }

        return added;
    }

    public void AddText(int row, ReadOnlySpan<char> text)
    {
        byte code = CodeOf(text);
        SetCode(row, code);
        if (code == Spellings.Raw)
        {
            _rawStarts ??= new int[rowCount];
            _rawBytes ??= new ArrayBufferWriter<byte>();
            _rawStarts[row] = _rawBytes.WrittenCount;
            Encoding.UTF8.GetBytes(text, _rawBytes);
            _rawBytes.Write([Spellings.RawEnd]);
        }
    }

    /// <summary>Adds all rows of a column.</summary>
    [MethodImpl(Simd.Hot)]
    public void AddAll(int firstRow, SpelledColumn column)
    {
        Spellings added = column.Spellings;
        if (added.Codes.IsEmpty && firstRow == _runLength && (firstRow == 0 || added.Styles[0] == _runShape))
        {
            ExtendRun(added.Styles[0], column.RowCount, isUsual: false);
            return;
        }

        byte[] ownCodes = Translate(added);
        _codes ??= new byte[rowCount];
        Span<byte> codes = _codes.AsSpan(firstRow, column.RowCount);
        ReadOnlySpan<byte> addedCodes = added.Codes.Span;
        for (int row = 0; row < codes.Length; row++)
        {
            codes[row] = ownCodes[addedCodes.IsEmpty ? Spellings.FirstStyle : addedCodes[row]];
            if (codes[row] == Spellings.Raw)
            {
                AddText(firstRow + row, column.TextAt(row));
            }
        }
    }

    /// <summary>The numbers with their spellings, or alone if all are usual.</summary>
    public Column Build(NumericColumn numbers)
    {
        if (_runIsUsual && _codes is null)
        {
            return numbers;
        }

        if (!_runIsUsual && _runLength < rowCount)
        {
            _codes ??= new byte[rowCount];
            _codes.AsSpan(0, _runLength).Fill(Spellings.FirstStyle);
        }

        string[] words = _words is null ? [] : [.. _words.Keys];
        return new SpelledColumn(numbers, new Spellings(_codes, _styles, words, _rawStarts, _rawBytes?.WrittenSpan.ToArray() ?? []));
    }

    [MethodImpl(Simd.Hot)]
    private bool TryAddApart(int row, NumberStyle style)
    {
        if (!style.IsKnown)
        {
            return false;
        }

        if (row == 0)
        {
            ExtendRun(style.Shape, 1, style.IsUsual);
            return true;
        }

        byte code = CodeOf(style.Shape);
        SetCode(row, code);
        return code != Spellings.Raw;
    }

    private void ExtendRun(int shape, int rows, bool isUsual)
    {
        _styles[0] = shape;
        _runShape = shape;
        _runLength += rows;
        _runIsUsual &= isUsual;
    }

    [MethodImpl(Simd.Inline)]
    private void SetCode(int row, byte code)
    {
        _codes ??= new byte[rowCount];
        _codes[row] = code;
    }

    [MethodImpl(Simd.Inline)]
    private byte CodeOf(int shape)
    {
        int index = _styles.AsSpan().IndexOf(shape);
        return index >= 0 ? (byte)(Spellings.FirstStyle + index) : NewCode(shape);
    }

    private byte NewCode(int shape)
    {
        if (_styles.Length == MostStyles)
        {
            return Spellings.Raw;
        }

        _styles = [.. _styles, shape];
        return (byte)(Spellings.FirstStyle + _styles.Length - 1);
    }

    private byte CodeOf(ReadOnlySpan<char> word)
    {
        _words ??= new Dictionary<string, int>(StringComparer.Ordinal);
        if (!_words.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(word, out int index))
        {
            index = _words.Count;
            if (index == MostWords)
            {
                return Spellings.Raw;
            }

            _words.Add(word.ToString(), index);
        }

        return (byte)(Spellings.FirstWord + index);
    }

    /// <summary>The code here for each code of other spellings.</summary>
    private byte[] Translate(Spellings other)
    {
        var codes = new byte[Spellings.Raw + 1];
        codes[Spellings.Raw] = Spellings.Raw;
        for (int i = 0; i < other.Styles.Length; i++)
        {
            codes[Spellings.FirstStyle + i] = CodeOf(other.Styles[i]);
        }

        for (int i = 0; i < other.Words.Length; i++)
        {
            codes[Spellings.FirstWord + i] = CodeOf(other.Words[i]);
        }

        return codes;
    }
}
