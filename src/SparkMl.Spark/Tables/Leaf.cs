using System.Runtime.CompilerServices;

namespace SparkMl.Spark;

/// <summary>The values at one end of a Parquet schema, with an entry for each value, null or empty list.</summary>
/// <param name="Numbers">One per entry, NaN where there is none; empty for text.</param>
/// <param name="Texts">One per entry, null where there is none; empty for numbers.</param>
/// <param name="Repetitions">For each entry, the depth of the list that it continues, or 0 if it starts a row. Empty without lists.</param>
/// <param name="IsElement">For each entry, whether it stands in a list, and not for an absent or empty one. Empty without lists.</param>
internal sealed record Leaf(double[] Numbers, string?[] Texts, int[] Repetitions, bool[] IsElement)
{
    public int Count => Math.Max(Numbers.Length, Texts.Length);

    public int RowCount => Repetitions.Length == 0 ? Count : Repetitions.AsSpan().Count(0);

    public static Leaf Concat(List<Leaf> parts) => parts is [Leaf only] ? only : new(
        [.. parts.SelectMany(part => part.Numbers)],
        [.. parts.SelectMany(part => part.Texts)],
        [.. parts.SelectMany(part => part.Repetitions)],
        [.. parts.SelectMany(part => part.IsElement)]);

    /// <summary>Where the elements of each list lie: of each row's, or at depth 1 of each list within a list.</summary>
    [MethodImpl(Simd.Hot)]
    public List<Range> Lists(int depth = 0)
    {
        List<Range> lists = [];
        for (int start = 0; start < Repetitions.Length;)
        {
            int end = start + 1;
            while (end < Repetitions.Length && Repetitions[end] > depth)
            {
                end++;
            }

            lists.Add(start..(IsElement[start] ? end : start));
            start = end;
        }

        return lists;
    }
}
