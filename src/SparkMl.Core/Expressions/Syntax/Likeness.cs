namespace SparkMl.Expressions;

/// <summary>Finds what a misspelled name may have meant.</summary>
internal static class Likeness
{
    private const int MostCompared = 64;

    /// <summary>The first of the names that need the fewest edits, ignoring case. Null if there is none within the limit.</summary>
    public static string? Nearest(string name, IEnumerable<string> known, int mostEdits = int.MaxValue) => known
        .Select(other => (Name: other, Edits: Edits(Compared(name), Compared(other))))
        .Where(other => other.Edits <= mostEdits)
        .OrderBy(other => other.Edits)
        .FirstOrDefault().Name;

    private static string Compared(string name) => name[..Math.Min(name.Length, MostCompared)].ToLowerInvariant();

    // Swapping two neighbours counts as one edit.
    private static int Edits(string one, string other)
    {
        var edits = new int[one.Length + 1, other.Length + 1];
        for (int i = 0; i <= one.Length; i++)
        {
            for (int j = 0; j <= other.Length; j++)
            {
                if (i == 0 || j == 0)
                {
                    edits[i, j] = i + j;
                    continue;
                }

                int replacing = edits[i - 1, j - 1] + (one[i - 1] == other[j - 1] ? 0 : 1);
                edits[i, j] = Math.Min(replacing, 1 + Math.Min(edits[i - 1, j], edits[i, j - 1]));
                if (i > 1 && j > 1 && one[i - 1] == other[j - 2] && one[i - 2] == other[j - 1])
                {
                    edits[i, j] = Math.Min(edits[i, j], edits[i - 2, j - 2] + 1);
                }
            }
        }

        return edits[one.Length, other.Length];
    }
}
