using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using SparkMl.Kernels;

namespace SparkMl.IO;

/// <summary>Reads a run of numbers as programs print them, straight from their bytes: first all their digits, and then their values.</summary>
/// <remarks>All else is left to <see cref="NumberText" />, such as a plus, leading zeros, a bare mark, and huge or tiny numbers.</remarks>
internal sealed class PrintedNumbers
{
    /// <summary>A decimal mark that is never found, which leaves all fractions unread.</summary>
    public const byte NoMark = (byte)'0';

    private const int LongestMantissa = 24;
    private const int MostExponentDigits = 2;
    private const int LeastUsualExponent = 5;
    private const double BeyondPlain = 1e15;

    // For each cell its digits in three runs of eight, and the signed power of ten that divides them, which gives way to the value.
    private Lanes<ulong> _first;
    private Lanes<ulong> _second;
    private Lanes<ulong> _third;
    private Lanes<double> _values;
    private Lanes<long> _styles;

    public ReadOnlySpan<double> Values => _values;

    /// <summary>The bits of each cell's <see cref="NumberStyle" />, or 0 where it is left unread.</summary>
    public Span<long> Styles => _styles;

    [MethodImpl(Simd.Hot)]
    public void Read(CellRun cells, byte mark)
    {
        TakePlain(cells, mark);
        if (Styles[..cells.Count].IndexOf(0) is >= 0 and int other)
        {
            TakeOthers(cells, other, mark);
        }

        Round(cells.Count);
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
    private void TakePlain(CellRun cells, byte mark)
    {
        for (int i = 0; i < cells.Count; i++)
        {
            (int start, int end) = cells[i];
            _styles[(byte)i] = TakeDigits(i, cells.Text, start, end, mark, exponent: null).Bits;
        }
    }

    [MethodImpl(Simd.Hot)]
    private void TakeOthers(CellRun cells, int first, byte mark)
    {
        for (int i = first; i < cells.Count; i++)
        {
            if (_styles[i] == 0)
            {
                (int start, int end) = cells[i];
                (start, end) = Unwrap(cells.Text, start, end);
                NumberStyle style = TakeScientific(i, cells.Text, start, end, mark);
                _styles[i] = (style.IsKnown ? style : TakeDigits(i, cells.Text, start, end, mark, exponent: null)).Bits;
            }
        }
    }

    [MethodImpl(Simd.Inline)]
    private NumberStyle TakeScientific(int cell, ReadOnlySpan<byte> text, int start, int end, byte mark)
    {
        if (!ShortText.TryEndAt(text, end, out ShortText tail))
        {
            return default;
        }

        int digits = BitOperations.LeadingZeroCount(tail.NonDigits);
        byte sign = tail.Before(digits);
        bool hasSign = (sign == '+') | (sign == '-');
        int length = digits + (hasSign ? 1 : 0);
        char letter = (char)tail.Before(length);
        if (digits is 0 or > MostExponentDigits || letter is not ('e' or 'E'))
        {
            return default;
        }

        int size = (tail.Before(0) & 0xF) + (digits > 1 ? 10 * (tail.Before(1) & 0xF) : 0);
        bool isNegative = sign == '-';

        // No printer writes the first, and the second may be as we write it.
        if (isNegative & ((size == 0) | ((letter == 'E') & (size >= LeastUsualExponent))))
        {
            return default;
        }

        NumberStyle style = TakeDigits(cell, text, start, end - length - 1, mark, size * (1 - (2 * (isNegative ? 1 : 0))));
        return style.IsKnown ? style.WithExponent(letter, digits, hasSign) : default;
    }

    /// <summary>Notes the digits and power of a mantissa, and gives its style, which is usual unless its value tells otherwise.</summary>
    [MethodImpl(Simd.Inline)]
    private NumberStyle TakeDigits(int cell, ReadOnlySpan<byte> text, int start, int end, byte mark, int? exponent)
    {
        int length = end - start;
        if ((uint)(length - 1) >= LongestMantissa || !ShortText.TryEndAt(text, end, out ShortText piece))
        {
            return default;
        }

        // Signs are random, and so take no branch. What stands before the first digit is never a digit.
        int minus = piece.Before(length - 1) == '-' ? 1 : 0;
        length -= minus;
        uint others = piece.NonDigits;
        int last = BitOperations.LeadingZeroCount(others);
        int whole = last;
        int decimals = 0;
        NumberStyle style = NumberStyle.Fixed(1, 0, hasMark: false, hasPlus: false).UsualIf(exponent is null);
        if (last != length)
        {
            decimals = last;
            whole = BitOperations.LeadingZeroCount(others << last << 1);
            if (whole + decimals + 1 != length || piece.Before(decimals) != mark)
            {
                return default;
            }

            style = NumberStyle.Fixed(1, decimals, hasMark: true, hasPlus: false).UsualIf(exponent is null && piece.Before(0) != '0');
        }

        int scale = decimals - exponent.GetValueOrDefault();
        bool startsWithZero = piece.Before(length - 1) == '0';
        if (last == 0 || whole == 0 || (startsWithZero & (whole > 1)) || (uint)scale > PowerOfTen.LargestExact)
        {
            return default;
        }

        Vector256<ulong> digits = piece.Digits(whole + decimals, last).AsUInt64();
        if (exponent is not null && (whole > 1 || (startsWithZero && (exponent != 0 || digits != Vector256<ulong>.Zero))))
        {
            return default;
        }

        Vector128<ulong> trailing = digits.GetUpper();
        _first[(byte)cell] = digits.GetElement(1);
        _second[(byte)cell] = trailing.ToScalar();
        _third[(byte)cell] = trailing.GetElement(1);
        _values[(byte)cell] = BitConverter.Int64BitsToDouble(BitConverter.DoubleToInt64Bits(PowerOfTen.Exact[scale]) | ((long)minus << 63));
        return style;
    }

    [MethodImpl(Simd.Hot)]
    private void Round(int count)
    {
        Span<Vector256<ulong>> first = MemoryMarshal.Cast<ulong, Vector256<ulong>>((Span<ulong>)_first);
        Span<Vector256<ulong>> second = MemoryMarshal.Cast<ulong, Vector256<ulong>>((Span<ulong>)_second);
        Span<Vector256<ulong>> third = MemoryMarshal.Cast<ulong, Vector256<ulong>>((Span<ulong>)_third);
        Span<Vector256<double>> values = MemoryMarshal.Cast<double, Vector256<double>>((Span<double>)_values);
        Span<Vector256<long>> styles = MemoryMarshal.Cast<long, Vector256<long>>(Styles);
        var shape = Vector256.Create((long)new NumberStyle(-1).Shape);
        for (int i = 0; i < values.Length && i * Vector256<double>.Count < count; i++)
        {
            // Cells that are left unread hold stale numbers, and their styles stay 0.
            var lanes = new DecimalLanes(first[i], second[i], third[i], Vector256.Abs(values[i]));
            values[i] = lanes.Size | (values[i] & Vector256.Create(-0.0));

            Vector256<long> isZero = Vector256.Equals(values[i].AsInt64(), Vector256<long>.Zero);
            Vector256<double> isPlain = Vector256.GreaterThanOrEqual(lanes.Size, Vector256.Create(DecimalReader.LeastPlain));
            Vector256<double> isRead = lanes.IsSure & Vector256.LessThan(lanes.Size, Vector256.Create(BeyondPlain));
            styles[i] &= isRead.AsInt64() & (shape | isZero | (isPlain & lanes.IsShortest).AsInt64());
        }
    }

    /// <summary>A value for each cell of a run. A byte as an index needs no check.</summary>
    [InlineArray(CellRun.Longest)]
    private struct Lanes<T>
    {
        private T _first;
    }
}
