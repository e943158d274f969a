using SparkMl;

namespace Centroids;

/// <summary>Five sensors that read a level with noise. Now and then one is far off, which misleads a high power most.</summary>
internal static class MadeUpReadings
{
    private const int Rows = 900;

    private static readonly string[] Levels = ["low", "middle", "high"];

    public static Frame Make()
    {
        var random = new Random(1);
        double Glitch() => random.Next(10) == 0 ? random.Next(-20, 21) : 0;
        double[] Read(int level) => [.. Enumerable.Range(0, 5).Select(_ => (2 * level) + random.NextDouble() - 0.5 + Glitch())];

        int[] levels = [.. Enumerable.Range(0, Rows).Select(row => row % Levels.Length)];
        Frame readings = Frame.FromColumns(
            ("features", Array.ConvertAll(levels, Read)),
            ("label", Array.ConvertAll(levels, level => Levels[level])),
            ("weight", Array.ConvertAll(levels, _ => 1 + random.NextDouble())));
        return readings.Repartition(6);
    }
}
