namespace SparkMl;

/// <summary>The weights of the rows whose scores lie in a range, which is a single score unless there are very many.</summary>
internal readonly record struct ScoreCell(double Low, double High, double Positives, double Negatives, long Rows)
{
    public double Middle => Low + ((High - Low) / 2);

    public double Weight => Positives + Negatives;

    public ScoreCell Join(ScoreCell higher) =>
        new(Low, Math.Max(High, higher.High), Positives + higher.Positives, Negatives + higher.Negatives, Rows + higher.Rows);
}

/// <summary>The scores of one class, in bounded memory: if they are too many, those that differ in their last bits share a cell.</summary>
/// <remarks>It drops as few bits as it can, so the cells depend on the scores alone, and not on the order of merging.</remarks>
/// <param name="Cells">In ascending order.</param>
/// <param name="DroppedBits">How many bits of a score do not count.</param>
/// <param name="MostCells">The bound.</param>
internal sealed record ScoreTally(ScoreCell[] Cells, int DroppedBits, int MostCells)
{
    private const int BitsPerStep = 2;

    /// <summary>Sorts and joins cells, whose array it takes over.</summary>
    public static ScoreTally Of(ScoreCell[] cells, int mostCells, int droppedBits = 0)
    {
        Array.Sort(Array.ConvertAll(cells, cell => cell.Low), cells);
        int count = JoinAlike(cells, droppedBits);
        while (count > mostCells)
        {
            droppedBits += BitsPerStep;
            count = JoinAlike(cells.AsSpan(0, count), droppedBits);
        }

        return new ScoreTally(cells[..count], droppedBits, mostCells);
    }

    public ScoreTally Merge(ScoreTally later) => Of([.. Cells, .. later.Cells], MostCells, Math.Max(DroppedBits, later.DroppedBits));

    private static int JoinAlike(Span<ScoreCell> cells, int droppedBits)
    {
        int count = 0;
        foreach (ScoreCell cell in cells)
        {
            if (count > 0 && Key(cells[count - 1].Low, droppedBits) == Key(cell.Low, droppedBits))
            {
                cells[count - 1] = cells[count - 1].Join(cell);
            }
            else
            {
                cells[count++] = cell;
            }
        }

        return count;
    }

    // Probabilities crowd near 1 as they do near 0, so there it is their distance from 1 that keeps its leading bits.
    private static (bool, long) Key(double score, int droppedBits)
    {
        bool isNearOne = score is > 0.5 and <= 1;
        return (isNearOne, BitConverter.DoubleToInt64Bits(isNearOne ? 1 - score : score + 0.0) >> droppedBits);
    }
}
