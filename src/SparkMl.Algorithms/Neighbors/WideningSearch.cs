namespace SparkMl;

/// <summary>Finds what no fixed count of nearest rows is sure to hold: all within a radius, or k beside the query itself.</summary>
/// <remarks>
/// It asks for ever more of a query's nearest rows until they settle the answer. So it is exact and breaks ties alike, wherever the
/// rows are.
/// </remarks>
/// <param name="rows">Training rows without labels.</param>
/// <param name="ids">Their ids, or null if their positions stand for those.</param>
internal sealed class WideningSearch(TrainingRows rows, RowIds? ids)
{
    private const int FirstCountForRadius = 32;
    private const int Growth = 8;
    private const int MostCandidatesAtOnce = 1 << 21;

    // A neighbour, with the text of its id and of its distance.
    private const int BytesPerNeighbor = 128;

    /// <summary>The most neighbours of a query, or null for any number.</summary>
    public int? K { get; init; }

    /// <summary>Their greatest distance.</summary>
    public double Radius { get; init; } = double.PositiveInfinity;

    /// <summary>Each query's neighbours, nearest first.</summary>
    /// <param name="queries">The vectors.</param>
    /// <param name="leftOut">For each, any id whose rows do not count. Null if none has one.</param>
    /// <param name="cpu">The threads.</param>
    public Neighbor[][] Run(NumericColumn queries, string?[]? leftOut, Cpu cpu)
    {
        var answers = new Neighbor[queries.RowCount][];
        int[] open = [.. Enumerable.Range(0, answers.Length)];
        long total = 0;
        for (long wanted = (K ?? FirstCountForRadius) + (leftOut is null ? 0L : 1); open.Length > 0; wanted *= Growth)
        {
            int count = (int)Math.Min(Math.Min(wanted, rows.Count), int.MaxValue);
            foreach (int[] batch in open.Chunk(Math.Max(1, MostCandidatesAtOnce / count)))
            {
                INearestOfRows found = rows.Search(batch.Length == answers.Length ? queries : queries.Take(batch), count, cpu);
                foreach ((int i, int query) in batch.Index())
                {
                    if (Settle(found.Of(i), leftOut?[query]) is { } neighbors)
                    {
                        answers[query] = neighbors;
                        total += neighbors.Length;
                    }
                }

                RequireRoom(total);
            }

            open = Array.FindAll(open, query => answers[query] is null);
        }

        return answers;
    }

    private static void RequireRoom(long neighbors)
    {
        if (neighbors >= MostCandidatesAtOnce)
        {
            MemoryNeed.Require(
                (double)BytesPerNeighbor * neighbors,
                $"Listing {Display.Count(neighbors)} neighbours",
                "Lower k or the radius, or score in more partitions.");
        }
    }

    // Null if further rows may belong to the answer.
    private Neighbor[]? Settle(Nearest nearest, string? leftOut)
    {
        ReadOnlySpan<double> distances = nearest.Distances;
        bool areAll = distances.Length == rows.Count || distances[^1] > Radius;
        if (!areAll && K is null)
        {
            return null;
        }

        List<Neighbor> neighbors = [];
        for (int i = 0; i < distances.Length && distances[i] <= Radius && neighbors.Count != K; i++)
        {
            long position = (long)nearest.ValueOf(i);
            string id = ids?.TextOf(position) ?? ColumnType.Integer.Spell(position);
            bool isLeftOut = leftOut is not null && (id == leftOut || ids?.KeyOf(position) == leftOut);
            if (!isLeftOut)
            {
                neighbors.Add(new Neighbor(id, position, distances[i]));
            }
        }

        return areAll || neighbors.Count == K ? [.. neighbors] : null;
    }
}
