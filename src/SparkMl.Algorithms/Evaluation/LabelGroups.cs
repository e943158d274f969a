using System.Runtime.CompilerServices;

namespace SparkMl;

/// <summary>A partition's labels, of which each spelling is looked up once instead of once per row.</summary>
/// <param name="Spellings">The distinct texts, or for numbers the whole column.</param>
/// <param name="GroupOfRow">Each row's place among those; null for numbers.</param>
internal readonly record struct LabelGroups(Column Spellings, int[]? GroupOfRow)
{
    private const int MostScanned = 8;

    /// <summary>Groups labels of which none is missing.</summary>
    public static LabelGroups Of(Column labels) => labels is TextColumn texts ? Of(texts.Values) : new LabelGroups(labels, null);

    /// <summary>Each row's position among the classes, or -1.</summary>
    public int[] Positions(ClassList classes)
    {
        int[] ofSpelling = Labels.Positions(Spellings, classes);
        return GroupOfRow is null ? ofSpelling : Pick(ofSpelling, GroupOfRow);
    }

    [MethodImpl(Simd.Hot)]
    private static LabelGroups Of(ReadOnlySpan<string?> texts)
    {
        List<string> spellings = [];
        Dictionary<string, int> groups = [];
        var groupOfRow = new int[texts.Length];
        for (int row = 0; row < texts.Length; row++)
        {
            // Readers share repeated strings, so most rows need no hashing.
            string text = texts[row]!;
            int group = Math.Min(spellings.Count, MostScanned) - 1;
            while (group >= 0 && !ReferenceEquals(spellings[group], text))
            {
                group--;
            }

            if (group < 0 && !groups.TryGetValue(text, out group))
            {
                group = spellings.Count;
                groups.Add(text, group);
                spellings.Add(text);
            }

            groupOfRow[row] = group;
        }

        return new LabelGroups(new TextColumn(spellings.ToArray()), groupOfRow);
    }

    [MethodImpl(Simd.Hot)]
    private static int[] Pick(int[] ofSpelling, int[] groupOfRow)
    {
        var positions = new int[groupOfRow.Length];
        for (int row = 0; row < positions.Length; row++)
        {
            positions[row] = ofSpelling[groupOfRow[row]];
        }

        return positions;
    }
}
