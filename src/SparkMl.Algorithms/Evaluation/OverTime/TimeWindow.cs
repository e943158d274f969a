namespace SparkMl;

/// <summary>The rows of one time and series that have one label, and the model's weighted loss on them.</summary>
internal readonly record struct TimeCell(long Time, long Series, double Label, long Rows, double Weight, double Loss)
    : IComparable<TimeCell>
{
    public int CompareTo(TimeCell other)
    {
        if (Time != other.Time)
        {
            return Time.CompareTo(other.Time);
        }

        return Series != other.Series ? Series.CompareTo(other.Series) : Label.CompareTo(other.Label);
    }

    public TimeCell Plus(TimeCell other) =>
        this with { Rows = Rows + other.Rows, Weight = Weight + other.Weight, Loss = Loss + other.Loss };
}

/// <summary>The cells of as many of the earliest times as fit, in order. The later ones are left for another pass.</summary>
/// <param name="Cells">No time is there in part.</param>
/// <param name="End">The last time that it covers.</param>
/// <param name="Latest">The last time of any row.</param>
/// <param name="MostCells">With so many, it takes no further time.</param>
internal sealed partial record TimeWindow(TimeCell[] Cells, long End, long Latest, int MostCells) : IMergeable<TimeWindow>
{
    /// <summary>Adds up the equal ones of cells that come in order.</summary>
    public static TimeWindow Of(IEnumerable<TimeCell> sorted, long end, long latest, int mostCells)
    {
        List<TimeCell> cells = [];
        foreach (TimeCell cell in sorted)
        {
            if (cells.Count >= mostCells && cell.Time > cells[^1].Time)
            {
                end = cells[^1].Time;
            }

            if (cell.Time > end)
            {
                break;
            }

            if (cells.Count > 0 && cells[^1].CompareTo(cell) == 0)
            {
                cells[^1] = cells[^1].Plus(cell);
            }
            else
            {
                cells.Add(cell);
            }
        }

        return new TimeWindow([.. cells], end, latest, mostCells);
    }

    public TimeWindow Merge(TimeWindow later) =>
        Of(Interleave(Cells, later.Cells), Math.Min(End, later.End), Math.Max(Latest, later.Latest), MostCells);

    private static IEnumerable<TimeCell> Interleave(TimeCell[] left, TimeCell[] right)
    {
        int i = 0;
        int j = 0;
        while (i < left.Length || j < right.Length)
        {
            bool takesLeft = j == right.Length || (i < left.Length && left[i].CompareTo(right[j]) <= 0);
            yield return takesLeft ? left[i++] : right[j++];
        }
    }
}
