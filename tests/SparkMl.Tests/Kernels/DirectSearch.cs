namespace SparkMl.Tests;

/// <summary>The oracle: measures every row in plain double precision, and sorts stably.</summary>
internal static class DirectSearch
{
    public static Distance[] Distances => [Distance.Euclidean, Distance.Cosine, Distance.Manhattan];

    public static (int Row, double Distance)[] Nearest(double[][] rows, double[] query, int k, Distance distance) =>
        [.. rows.Select((row, number) => (number, Distance: Measure(distance.Name, query, row))).OrderBy(found => found.Distance).Take(k)];

    private static double Measure(string name, double[] a, double[] b)
    {
        (double squares, double absolute, double dot, double aa, double bb) = (0, 0, 0, 0, 0);
        for (int i = 0; i < a.Length; i++)
        {
            squares += (a[i] - b[i]) * (a[i] - b[i]);
            absolute += Math.Abs(a[i] - b[i]);
            (dot, aa, bb) = (dot + (a[i] * b[i]), aa + (a[i] * a[i]), bb + (b[i] * b[i]));
        }

        return name switch
        {
            "euclidean" => Math.Sqrt(squares),
            "manhattan" => absolute,
            _ => Math.Sqrt(aa) * Math.Sqrt(bb) == 0 ? 1 : Math.Clamp(1 - (dot / (Math.Sqrt(aa) * Math.Sqrt(bb))), 0, 2),
        };
    }
}
