using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using SparkMl.Kernels;

namespace SparkMl.IO;

/// <summary>Reads a run of numbers as programs print them, straight from their bytes.</summary>
/// <remarks>
/// One loop gathers each cell's digits, and masks of its characters. Vectors over several cells then check their form and round them.
/// All else is left to <see cref="NumberText" />, such as a plus, leading zeros, a bare mark, and huge or tiny numbers.
/// </remarks>
internal sealed class PrintedNumbers
{
    /// <summary>A decimal mark that leaves all fractions unread, since no cell has just one.</summary>
    public const byte NoMark = CsvQuotes.Quote;

    private const int LongestMantissa = 24;
    private const int MostExponentDigits = 2;
    private const int LeastUsualExponent = 5;
    private const double BeyondPlain = 1e15;

    // For each cell, a bit for each byte of its mantissa, of which the last has the highest; and which bytes are what.
    private Lanes<uint> _bytes;
    private Lanes<uint> _nonDigits;
    private Lanes<uint> _marks;
    private Lanes<uint> _minuses;
    private Lanes<uint> _zeros;

    // Its digits in three runs of eight, and the power of ten that divides them, which gives way to the value.
    private Lanes<ulong> _first;
    private Lanes<ulong> _second;
    private Lanes<ulong> _third;
    private Lanes<double> _values;
    private Lanes<int> _exponentStyles;
    private Lanes<long> _styles;

    public ReadOnlySpan<double> Values => _values;

    /// <summary>The bits of each cell's <see cref="NumberStyle" />, or 0 where it is left unread.</summary>
    public Span<long> Styles => _styles;

    [MethodImpl(Simd.Hot)]
    public void Read(CellRun cells, byte mark)
    {
        ((Span<int>)_exponentStyles)[..cells.Count].Clear();

        // Where the first cell has an exponent, quotes or padding, all are likely to.
        (int start, int end) = cells[0];
        if (cells.Text[start..end].ContainsAny((byte)'e', CsvQuotes.Quote, (byte)' '))
        {
            Styles[..cells.Count].Clear();
        }
        else
        {
            GatherPlain(cells, mark);
            FindStyles(cells.Count);
        }

        if (Styles[..cells.Count].IndexOf(0) is >= 0 and int other)
        {
            GatherOthers(cells, other, mark);
            FindStyles(cells.Count);
        }

        Round(cells.Count);
    }

    [MethodImpl(Simd.Inline)]
    private static Span<Vector256<T>> Vectors<T>(ref Lanes<T> lanes)
        where T : struct => MemoryMarshal.Cast<T, Vector256<T>>((Span<T>)lanes);

    [MethodImpl(Simd.Inline)]
    private static Vector256<uint> IsNone(Vector256<uint> bits) => Vector256.Equals(bits, Vector256<uint>.Zero);

    [MethodImpl(Simd.Inline)]
    private static Vector256<uint> Lowest(Vector256<uint> bits) => bits & (Vector256<uint>.Zero - bits);

    /// <summary>Reads the exponent of a cell, if it has one that a printer would choose.</summary>
    /// <returns>Its length, or 0.</returns>
    [MethodImpl(Simd.Inline)]
    private static int ReadExponent(ReadOnlySpan<byte> cell, int digits, byte mark, out int exponent, out NumberStyle style)
    {
        exponent = 0;
        style = default;
        if (digits is 0 or > MostExponentDigits || cell.Length < digits + 2)
        {
            return 0;
        }

        // Signs are random, and so take no branch.
        byte sign = cell[^(digits + 1)];
        bool isNegative = sign == '-';
        bool hasSign = isNegative | (sign == '+');
        int length = digits + 1 + (hasSign ? 1 : 0);
        char letter = (char)cell[^length];
        int size = (cell[^1] & 0xF) + (digits > 1 ? 10 * (cell[^2] & 0xF) : 0);
        ReadOnlySpan<byte> mantissa = cell[..^length];
        if (letter is not ('e' or 'E') || mantissa.IsEmpty)
        {
            return 0;
        }

        mantissa = mantissa[(mantissa[0] == '-' ? 1 : 0)..];
        bool hasOneWholeDigit = mantissa.Length == 1 || (mantissa.Length > 1 && mantissa[1] == mark);
        bool isNormal = hasOneWholeDigit && (mantissa[0] != '0' || (size == 0 && !mantissa.ContainsAnyExcept((byte)'0', mark)));
        bool mayBeUsual = (letter == 'E') & (size >= LeastUsualExponent);
        exponent = size * (1 - (2 * (isNegative ? 1 : 0)));
        style = style.WithExponent(letter, digits, hasSign);
        return isNormal & !(isNegative & (mayBeUsual | (size == 0))) ? length : 0;
    }

    /// <summary>A cell without the spaces before it, and without its quotes.</summary>
    [MethodImpl(Simd.Inline)]
    private static (int Start, int End) Unwrap(ReadOnlySpan<byte> text, int start, int end)
    {
        while (start < end && text[start] == ' ')
        {
            start++;
        }

        return end - start > 2 && text[start] == CsvQuotes.Quote && text[end - 1] == CsvQuotes.Quote ? (start + 1, end - 1) : (start, end);
    }

    [MethodImpl(Simd.Hot)]
    private void GatherPlain(CellRun cells, byte mark)
    {
        var marks = Vector256.Create(mark);
        for (int i = 0; i < cells.Count; i++)
        {
            (int start, int end) = cells[i];
            Gather(i, cells.Text, start, end, marks, exponent: 0);
        }
    }

    [MethodImpl(Simd.Hot)]
    private void GatherOthers(CellRun cells, int first, byte mark)
    {
        for (int i = first; i < cells.Count; i++)
        {
            if (_styles[i] != 0)
            {
                continue;
            }

            (int start, int end) = cells[i];
            (start, end) = Unwrap(cells.Text, start, end);
            int digits = ShortText.TryEndAt(cells.Text, end, out ShortText tail) ? BitOperations.LeadingZeroCount(tail.NonDigits) : 0;
            int length = ReadExponent(cells.Text[start..end], digits, mark, out int exponent, out NumberStyle style);
            _exponentStyles[i] = length > 0 ? style.Bits : 0;
            Gather(i, cells.Text, start, end - length, Vector256.Create(mark), length > 0 ? exponent : 0);
        }
    }

    /// <summary>Notes what a mantissa holds, without judging it. What stands before it is never a digit.</summary>
    [MethodImpl(Simd.Inline)]
    private void Gather(int cell, ReadOnlySpan<byte> text, int start, int end, Vector256<byte> mark, int exponent)
    {
        cell &= CellRun.Longest - 1;
        int length = end - start;
        if ((uint)(length - 1) >= LongestMantissa || !ShortText.TryEndAt(text, end, out ShortText piece))
        {
            _bytes[cell] = 0;
            return;
        }

        uint bytes = ~0u << -length;
        uint marks = piece.Find(mark) & bytes;
        int scale = (BitOperations.LeadingZeroCount(marks) & ShortText.Longest) - exponent;
        if ((uint)scale > PowerOfTen.LargestExact)
        {
            _bytes[cell] = 0;
            return;
        }

        uint nonDigits = piece.NonDigits;
        uint minuses = piece.Find(Vector256.Create((byte)'-'));
        uint zeros = piece.Find(Vector256.Create((byte)'0'));
        Vector256<ulong> digits = piece.Digits(length, nonDigits).AsUInt64();
        Vector128<ulong> trailing = digits.GetUpper();
        _bytes[cell] = bytes;
        _marks[cell] = marks;
        _nonDigits[cell] = nonDigits;
        _minuses[cell] = minuses;
        _zeros[cell] = zeros;
        _first[cell] = digits.GetElement(1);
        _second[cell] = trailing.ToScalar();
        _third[cell] = trailing.GetElement(1);
        _values[cell] = PowerOfTen.Exact[scale];
    }

    /// <summary>Gives each well-formed cell its style, which is usual unless the value tells otherwise, and a negative one its sign.</summary>
    [MethodImpl(Simd.Hot)]
    private void FindStyles(int count)
    {
        const int TopExponent = 127 + 31;
        var top = Vector256.Create(1u << 31);
        var whole = Vector256.Create((uint)NumberStyle.Fixed(1, 0, hasMark: false, hasPlus: false).Bits);
        var fraction = Vector256.Create((uint)NumberStyle.Fixed(1, 0, hasMark: true, hasPlus: false).Bits);
        var usual = Vector256.Create((uint)default(NumberStyle).UsualIf(true).Bits);
        for (int i = 0; i * Vector256<uint>.Count < count; i++)
        {
            Vector256<uint> bytes = Vectors(ref _bytes)[i];
            Vector256<uint> mark = Vectors(ref _marks)[i];
            Vector256<uint> zeros = Vectors(ref _zeros)[i];
            Vector256<uint> minus = Vectors(ref _minuses)[i] & Lowest(bytes);
            Vector256<uint> body = bytes ^ minus;
            Vector256<uint> leading = Lowest(body);
            Vector256<uint> strays = (Vectors(ref _nonDigits)[i] & body) ^ Lowest(mark);
            Vector256<uint> afterLeadingZero = ((leading & zeros) << 1) & ~mark;
            Vector256<uint> isWellFormed = IsNone(strays | afterLeadingZero | (mark & (leading | top))) & ~IsNone(body);

            // As a float, a single bit shows its position.
            Vector256<uint> decimals = Vector256.Create((uint)TopExponent) - (Vector256.ConvertToSingle(mark.AsInt32()).AsUInt32() >>> 23);
            Vector256<uint> exponent = Vectors(ref _exponentStyles)[i].AsUInt32();
            Vector256<uint> shape = Vector256.ConditionalSelect(IsNone(mark), whole, fraction | (decimals << NumberStyle.DecimalsShift));
            Vector256<uint> isTrim = (IsNone(mark) | IsNone(zeros & top)) & IsNone(exponent);
            Vector256<uint> style = isWellFormed & (shape | exponent | (isTrim & usual) | (top & ~IsNone(minus)));
            (Vectors(ref _styles)[2 * i], Vectors(ref _styles)[(2 * i) + 1]) = Vector256.Widen(style.AsInt32());
        }
    }

    [MethodImpl(Simd.Hot)]
    private void Round(int count)
    {
        var shape = Vector256.Create((long)new NumberStyle(int.MaxValue).Shape);
        for (int i = 0; i * Vector256<double>.Count < count; i++)
        {
            // Cells that are left unread hold stale numbers, and their styles stay 0.
            var lanes = new DecimalLanes(Vectors(ref _first)[i], Vectors(ref _second)[i], Vectors(ref _third)[i], Vectors(ref _values)[i]);
            Vector256<long> style = Vectors(ref _styles)[i];
            Vector256<long> value = lanes.Size.AsInt64() | (style & Vector256.Create(long.MinValue));
            Vector256<long> isZero = Vector256.Equals(value, Vector256<long>.Zero);
            Vector256<double> isPlain = Vector256.GreaterThanOrEqual(lanes.Size, Vector256.Create(DecimalReader.LeastPlain));
            Vector256<double> isRead = lanes.IsSure & Vector256.LessThan(lanes.Size, Vector256.Create(BeyondPlain));
            Vector256<long> mayBeUsual = (isZero | (isPlain & lanes.IsShortest).AsInt64()) & Vector256.Create((long)int.MaxValue);
            Vectors(ref _values)[i] = value.AsDouble();
            Vectors(ref _styles)[i] = style & isRead.AsInt64() & (shape | mayBeUsual);
        }
    }

    /// <summary>A value for each cell of a run.</summary>
    [InlineArray(CellRun.Longest)]
    private struct Lanes<T>
    {
        private T _first;
    }
}
