using System.Numerics;
using SparkMl;

namespace Digits;

/// <summary>Draws 28 x 28 digits with a shaky pen, so that the sample needs no files.</summary>
internal static class DrawnDigits
{
    private const int Side = 28;

    // Each digit is one stroke through points of a 10 x 10 grid, written as xy with y growing downwards.
    private static readonly string[] Strokes =
    [
        "50 21 14 27 49 77 84 71 50",
        "42 50 54 59",
        "22 40 70 82 74 29 59 89",
        "21 50 71 73 44 76 78 49 28",
        "69 60 16 56 86",
        "80 30 24 53 75 77 59 28",
        "60 33 26 38 59 77 65 45 26",
        "10 50 80 64 49",
        "54 32 50 72 54 27 49 77 54",
        "73 44 22 40 71 73 69",
    ];

    public static (Frame Train, Frame Test) Draw()
    {
        Console.WriteLine("No --data folder was given, so these are digits that this program draws itself, not MNIST.");
        var random = new Random(1);
        return (Draw(12_000, random), Draw(2_000, random));
    }

    private static Frame Draw(int count, Random random)
    {
        int[] labels = [.. Enumerable.Range(0, count).Select(_ => random.Next(10))];
        return Frame.FromArrays(Array.ConvertAll(labels, digit => Image(digit, random)), labels);
    }

    private static byte[] Image(int digit, Random random)
    {
        float Shake(float size) => size * ((2 * random.NextSingle()) - 1);

        Matrix3x2 hand = Matrix3x2.CreateTranslation(-4.5f, -4.5f)
            * Matrix3x2.CreateScale(1.7f + Shake(0.4f), 2 + Shake(0.2f))
            * Matrix3x2.CreateSkew(Shake(0.35f), Shake(0.15f))
            * Matrix3x2.CreateTranslation((Side / 2f) + Shake(1.5f), (Side / 2f) + Shake(1.5f));
        Vector2[] points =
            [.. Strokes[digit].Split(' ').Select(xy => Vector2.Transform(new(xy[0] - '0' + Shake(0.9f), xy[1] - '0' + Shake(0.9f)), hand))];

        var pixels = new byte[Side * Side];
        float pen = 1.6f + Shake(0.4f);
        for (int i = 1; i < points.Length; i++)
        {
            Line(pixels, points[i - 1], points[i], pen);
        }

        return pixels;
    }

    private static void Line(byte[] pixels, Vector2 from, Vector2 to, float pen)
    {
        Vector2 least = Vector2.Max(Vector2.Min(from, to) - new Vector2(pen), Vector2.Zero);
        Vector2 greatest = Vector2.Min(Vector2.Max(from, to) + new Vector2(pen), new Vector2(Side - 1));
        for (int y = (int)least.Y; y <= greatest.Y; y++)
        {
            for (int x = (int)least.X; x <= greatest.X; x++)
            {
                var pixel = new Vector2(x, y);
                float along = Math.Clamp(Vector2.Dot(pixel - from, to - from) / ((to - from).LengthSquared() + 1e-6f), 0, 1);
                float ink = Math.Clamp(pen - Vector2.Distance(pixel, Vector2.Lerp(from, to, along)), 0, 1);
                pixels[(y * Side) + x] = Math.Max(pixels[(y * Side) + x], (byte)(255 * ink));
            }
        }
    }
}
