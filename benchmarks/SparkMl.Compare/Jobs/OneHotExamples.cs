namespace SparkMl.Compare;

/// <summary>Writes a table as a one-hot encoder leaves it: a few quantities, and then a column for each value of 20 categories.</summary>
internal static class OneHotExamples
{
    private const int Quantities = 5;

    private static readonly int[] Sizes = [2, 3, 4, 5, 7, 10, 12, 16, 20, 24, 31, 40, 50, 60, 75, 90, 100, 120, 150, 176];

    public static int Width => Quantities + Sizes.Sum();

    /// <summary>The nth value of a category has about 1/n of the first one's chance. Two classes follow a noisy score of all.</summary>
    public static void Generate(SparseFile file, int rows)
    {
        var truth = new Random(0);
        double[] effects = [.. Enumerable.Range(0, Width).Select(_ => truth.NextDouble() - 0.5)];
        var random = new Random(rows);
        int[] positions = [.. Enumerable.Range(0, Quantities + Sizes.Length)];
        double[] values = [.. positions.Select(_ => 1.0)];
        for (int row = 0; row < rows; row++)
        {
            for (int i = 0; i < Quantities; i++)
            {
                values[i] = 0.5f + random.NextSingle();
            }

            int start = Quantities;
            foreach ((int category, int size) in Sizes.Index())
            {
                positions[Quantities + category] = start + (int)Math.Pow(size + 1, random.NextDouble()) - 1;
                start += size;
            }

            // How a quantity counts depends on a category.
            double score = positions.Skip(Quantities).Sum(position => effects[position]);
            score += Enumerable.Range(0, Quantities).Sum(i => 8 * (values[i] - 1) * effects[positions[Quantities + i]]);
            file.Add(positions, values, MadeUp.DrawClass(score, random));
        }
    }
}
