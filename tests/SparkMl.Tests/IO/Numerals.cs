using System.Globalization;

namespace SparkMl.Tests.IO;

/// <summary>Random texts of numbers, and of things that nearly are.</summary>
internal static class Numerals
{
    public static string Any(Random random, int turn) => (turn % 4) switch
    {
        0 => Printed(random),
        1 => Typed(random),
        2 => NearTie(random),
        _ => new string(random.GetItems("0011559..--+eE/:".AsSpan(), random.Next(8))),
    };

    public static string Printed(Random random)
    {
        double value = random.Next(5) switch
        {
            0 => BitConverter.Int64BitsToDouble(random.NextInt64()),
            1 => Math.ScaleB(1, random.Next(-200, 70)),
            2 => double.Parse($"1e{random.Next(-40, 25)}", CultureInfo.InvariantCulture),
            _ => (random.NextDouble() - 0.5) * Math.Pow(10, random.Next(-25, 20)),
        };
        value = random.Next(4) == 0 ? Math.BitDecrement(value) : value;
        string format = random.Next(3) == 0 ? "R" : $"{"FEeG"[random.Next(4)]}{random.Next(24)}";
        string text = value.ToString(format, CultureInfo.InvariantCulture);

        // C prints an exponent with two digits.
        return text is [.., '+' or '-', '0', _, _] && random.Next(2) == 0 ? text.Remove(text.Length - 3, 1) : text;
    }

    public static string Typed(Random random)
    {
        string Either(params string[] choices) => choices[random.Next(choices.Length)];
        string Digits(int most) => new(random.GetItems(Either("0123456789", "0001", "09").AsSpan(), random.Next(most + 1)));

        string exponent = Either("e", "E") + Either("", "+", "-") + Digits(3);
        return Either("", "", "-", "+") + Digits(random.Next(2) == 0 ? 1 : 20) + Either("", "." + Digits(22)) + Either("", exponent);
    }

    /// <summary>The first 16 to 19 digits of a number that lies about halfway between two doubles.</summary>
    private static string NearTie(Random random)
    {
        double low = Math.ScaleB(random.Next(8) == 0 ? Math.BitDecrement(2.0) : 1 + random.NextDouble(), random.Next(-6, 50));
        decimal Exact(double value) => decimal.Parse(value.ToString("G26", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
        decimal middle = (Exact(low) + Exact(Math.BitIncrement(low))) / 2;
        return middle.ToString($"G{random.Next(16, 20)}", CultureInfo.InvariantCulture);
    }
}
