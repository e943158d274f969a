using System.Text.RegularExpressions;

namespace SparkMl.Compare;

/// <summary>Writes the sparse rows that jobs work on.</summary>
internal static partial class SparseExamples
{
    /// <summary>Rows with values around 1, and two classes that follow a noisy linear score of all features.</summary>
    /// <param name="file">Where they go.</param>
    /// <param name="rows">How many they are. Each count has rows of its own, which follow the same score.</param>
    /// <param name="width">The number of features.</param>
    /// <param name="nonZeros">The values in each row.</param>
    /// <param name="zipf">Whether the nth commonest feature has 1/n of the first one's chance, as words do, instead of the same.</param>
    public static void Generate(SparseFile file, int rows, int width, int nonZeros, bool zipf)
    {
        var truth = new Random(0);
        double[] weights = [.. Enumerable.Range(0, width).Select(_ => (2 * truth.NextDouble()) - 1)];

        // Common features lie anywhere, as in a hashed or alphabetical vocabulary.
        int[] byFrequency = [.. Enumerable.Range(0, width)];
        truth.Shuffle(byFrequency);
        var random = new Random(rows);
        var positions = new int[nonZeros];
        var values = new double[nonZeros];
        for (int row = 0; row < rows; row++)
        {
            for (int count = 0; count < nonZeros;)
            {
                positions[count] = zipf ? byFrequency[(int)Math.Pow(width, random.NextDouble()) - 1] : random.Next(width);
                count += positions.AsSpan(0, count).Contains(positions[count]) ? 0 : 1;
            }

            Array.Sort(positions);
            double score = 0;
            for (int i = 0; i < nonZeros; i++)
            {
                values[i] = 0.5 + random.NextDouble();
                score += values[i] * weights[positions[i]];
            }

            file.Add(positions, values, MadeUp.DrawClass(score, random));
        }
    }

    /// <summary>How often each of the commonest words occurs in the first posts of 20 Newsgroups, in alphabetical order.</summary>
    public static void CountWords(SparseFile file, Workspace workspace, int rows, int width)
    {
        Partition posts = Frame.ReadCsv(Path.Combine(workspace.Data, "20news", "train.csv.gz")).Head(rows);
        string[][] texts = [.. posts.Rows.Select(post => WordsOf(post.GetText("text")!))];
        Dictionary<string, int> positions = texts.SelectMany(words => words).CountBy(word => word)
            .OrderByDescending(word => word.Value).Take(width).Select(word => word.Key).Order(StringComparer.Ordinal)
            .Index().ToDictionary(word => word.Item, word => word.Index);
        foreach (string[] words in texts)
        {
            KeyValuePair<int, int>[] counts =
                [.. words.Where(positions.ContainsKey).CountBy(word => positions[word]).OrderBy(one => one.Key)];
            file.Add([.. counts.Select(one => one.Key)], [.. counts.Select(one => (double)one.Value)], label: 0);
        }
    }

    private static string[] WordsOf(string text) => [.. Word().Matches(text.ToLowerInvariant()).Select(match => match.Value)];

    // scikit-learn's default.
    [GeneratedRegex(@"\b\w\w+\b")]
    private static partial Regex Word();
}
