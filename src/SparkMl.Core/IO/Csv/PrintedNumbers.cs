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
    private const int ExponentLength = 4;
    private const int LargestUsualExponent = -5;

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

    // What its exponent adds to its style, with the highest bit set unless that exponent is 0.
    private Lanes<int> _exponents;
    private Lanes<long> _styles;

    public ReadOnlySpan<double> Values => _values;

    /// <summary>The bits of each cell's <see cref="NumberStyle" />, or 0 where it is left unread.</summary>
    public Span<long> Styles => _styles;

    [MethodImpl(Simd.Hot)]
    public void Read(CellRun cells, byte mark)
    {
        ((Span<int>)_exponents)[..cells.Count].Clear();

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

    /// <summary>Reads an exponent as C prints it, such as <c>e-03</c>. False for any other, and for one that we may print alike.</summary>
    [MethodImpl(Simd.Inline)]
    private static bool TryReadExponent(ReadOnlySpan<byte> suffix, out int exponent)
    {
        // Signs are random, and so take no branch: a plus lies just below a comma, and a minus just above.
        int sign = ',' - suffix[1];
        uint tens = (uint)(suffix[2] - '0');
        uint ones = (uint)(suffix[3] - '0');
        exponent = sign * (int)((10 * tens) + ones);
        return sign * sign == 1 && tens <= 9 && ones <= 9 && !((sign < 0) & (exponent == 0))
            && (suffix[0] == 'e' || (suffix[0] == 'E' && exponent > LargestUsualExponent));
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
        ReadOnlySpan<byte> text = cells.Text;
        var marks = Vector256.Create(mark);
        for (int i = first; i < cells.Count; i++)
        {
            if (_styles[i] != 0)
            {
                continue;
            }

            (int start, int end) = cells[i];
            if (start < end && text[start] <= CsvQuotes.Quote)
            {
                (start, end) = Unwrap(text, start, end);
            }

            int exponent = 0;
            if (end - start > ExponentLength && TryReadExponent(text.Slice(end - ExponentLength, ExponentLength), out int found))
            {
                end -= ExponentLength;
                exponent = found;
                _exponents[i] = default(NumberStyle).WithExponent((char)text[end], 2, hasPlus: true).Bits | ((found != 0 ? 1 : 0) << 31);
            }

            Gather(i, text, start, end, marks, exponent);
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

        _bytes[cell] = bytes;
        _marks[cell] = marks;
        _values[cell] = PowerOfTen.Exact[scale];
        _minuses[cell] = piece.Find(Vector256.Create((byte)'-'));
        _zeros[cell] = piece.Find(Vector256.Create((byte)'0'));
        uint nonDigits = piece.NonDigits;
        _nonDigits[cell] = nonDigits;
        Vector256<ulong> digits = piece.Digits(length, nonDigits).AsUInt64();
        Vector128<ulong> trailing = digits.GetUpper();
        _first[cell] = digits.GetElement(1);
        _second[cell] = trailing.ToScalar();
        _third[cell] = trailing.GetElement(1);
    }

    /// <summary>Gives each well-formed cell its sign, and its style, which is usual unless the value tells otherwise.</summary>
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
            Vector256<uint> second = (leading << 1) & ~mark;
            Vector256<uint> exponent = Vectors(ref _exponents)[i].AsUInt32();
            Vector256<uint> startsWithZero = ~IsNone(leading & zeros);
            Vector256<uint> faults = strays | (second & startsWithZero) | (mark & (leading | top));

            // Before an exponent a printer puts one whole digit, which is 0 only in a number that is all zeros.
            faults |= ~IsNone(exponent) & (second | (startsWithZero & ((body & ~mark & ~zeros) | (exponent & top))));
            Vector256<uint> isWellFormed = IsNone(faults) & ~IsNone(body);

            // As a float, a single bit shows its position.
            Vector256<uint> decimals = Vector256.Create((uint)TopExponent) - (Vector256.ConvertToSingle(mark.AsInt32()).AsUInt32() >>> 23);
            Vector256<uint> shape = Vector256.ConditionalSelect(IsNone(mark), whole, fraction | (decimals << NumberStyle.DecimalsShift));
            Vector256<uint> isTrim = (IsNone(mark) | IsNone(zeros & top)) & IsNone(exponent);
            Vector256<uint> style = isWellFormed & (shape | (exponent & ~top) | (isTrim & usual) | (top & ~IsNone(minus)));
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
            Vector256<double> isRead = lanes.IsSure & Vector256.LessThan(lanes.Size, Vector256.Create(DecimalReader.BeyondPlain));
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
