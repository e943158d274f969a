using System.Globalization;

namespace SparkMl.Expressions;

/// <summary>Rounds as Spark does: by a number's decimal digits, so that 1.005 is a half although its double lies just below.</summary>
internal static class Rounding
{
    private const int MostPlaces = 400;
    private const int MostDigits = 20;
    private const double SafeMagnitude = 1e9;
    private const double SafeGapToHalf = 1e-5;

    private static ReadOnlySpan<double> PowersOfTen => [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9];

    public static long Of(long whole, long places, bool halvesToEven)
    {
        if (places >= 0)
        {
            return whole;
        }

        int dropped = (int)-Math.Max(places, -MostDigits);
        return (long)(DropDigits(whole, dropped, halvesToEven) * PowerOfTen(dropped));
    }

    public static double Of(double number, long places, bool halvesToEven)
    {
        if (!double.IsFinite(number))
        {
            return number;
        }

        // Far from a half, the error of scaling cannot change the side. Adding 0 drops the sign of a zero.
        if (places >= 0 && places < PowersOfTen.Length)
        {
            double scaled = number * PowersOfTen[(int)places];
            double nearest = Math.Round(scaled);
            if (Math.Abs(scaled) < SafeMagnitude && Math.Abs(scaled - nearest) < 0.5 - SafeGapToHalf)
            {
                return (nearest / PowersOfTen[(int)places]) + 0.0;
            }
        }

        return ByDigits(number, (int)Math.Clamp(places, -MostPlaces, MostPlaces), halvesToEven) + 0.0;
    }

    private static double ByDigits(double number, int places, bool halvesToEven)
    {
        (long digits, int exponent) = NumberTexts.ShortestDigits(number);
        if (exponent >= -places)
        {
            return number;
        }

        long kept = (long)DropDigits(digits, Math.Min(-places - exponent, MostDigits), halvesToEven);
        Span<char> text = stackalloc char[32];
        kept.TryFormat(text, out int length, provider: CultureInfo.InvariantCulture);
        text[length] = 'E';
        (-places).TryFormat(text[(length + 1)..], out int more, provider: CultureInfo.InvariantCulture);
        return Math.CopySign(double.Parse(text[..(length + 1 + more)], CultureInfo.InvariantCulture), number);
    }

    private static Int128 DropDigits(long whole, int count, bool halvesToEven)
    {
        Int128 unit = PowerOfTen(count);
        (Int128 kept, Int128 rest) = Int128.DivRem(Int128.Abs(whole), unit);
        bool goesUp = 2 * rest == unit ? !halvesToEven || Int128.IsOddInteger(kept) : 2 * rest > unit;
        return Math.Sign(whole) * (kept + (goesUp ? 1 : 0));
    }

    private static Int128 PowerOfTen(int exponent) => exponent == 0 ? 1 : 10 * PowerOfTen(exponent - 1);
}
