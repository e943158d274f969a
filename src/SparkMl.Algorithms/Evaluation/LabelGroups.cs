using System.Runtime.CompilerServices;
using SparkMl.Kernels;

namespace SparkMl;

/// <summary>A partition's labels, of which each spelling is looked up once instead of once per row.</summary>
/// <param name="Spellings">The distinct texts, or for numbers the whole column.</param>
/// <param name="GroupOfRow">Each row's place among those; null for numbers.</param>
internal readonly record struct LabelGroups(Column Spellings, int[]? GroupOfRow)
{
    private const int MostScanned = 8;

    /// <summary>Groups labels of which none is missing.</summary>
    [MethodImpl(Simd.Hot)]
    public static LabelGroups Of(Column labels)
    {
        if (labels is not TextColumn column)
        {
            return new LabelGroups(labels, null);
        }

        ReadOnlySpan<string?> texts = column.Values;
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

    /// <summary>Each row's position among the classes, or -1.</summary>
    [MethodImpl(Simd.Hot)]
    public int[] Positions(ClassList classes)
    {
        int[] ofSpelling = Labels.Positions(Spellings, classes);
        if (GroupOfRow is null)
        {
            return ofSpelling;
        }

        var positions = new int[GroupOfRow.Length];
        for (int row = 0; row < positions.Length; row++)
        {
            positions[row] = ofSpelling[GroupOfRow[row]];
        }

        return positions;
    }
}
