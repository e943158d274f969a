namespace SparkMl.Execution;

/// <summary>Finds the times at which to cut rows, without sorting them: it tallies all times, and then again those near a cut.</summary>
internal static class TimeCutter
{
    // So few that each of them is divided further.
    private const int MostRetallied = KeyTally.MostCells / 16;

    /// <summary>The key of each part's first time. With fewer distinct times than parts, it gives them all.</summary>
    /// <param name="rows">What to cut.</param>
    /// <param name="key">Its times.</param>
    /// <param name="parts">How many parts to make.</param>
    /// <param name="rowsBefore">Given the number of all rows and of a part, how many should come before that part.</param>
    /// <param name="job">Where the work runs.</param>
    public static long[] FindStarts(Frame rows, SplitKey key, int parts, Func<long, int, long> rowsBefore, Job job)
    {
        using ISession session = job.Open(rows.Select(key.Column));
        Cell[] cells = Tally(session, new TimeTallyTask(key, shift: 0, starts: null));
        while (true)
        {
            int[] firsts = cells.Length < parts ? [.. Enumerable.Range(0, cells.Length)] : ChooseFirsts(cells, parts, rowsBefore);
            Cell[] nearCuts = [.. firsts.Union(firsts.Select(first => Math.Max(0, first - 1))).Order().Select(place => cells[place])];
            int shift = nearCuts.Select(cell => cell.Shift).DefaultIfEmpty().Max();
            if (shift == 0)
            {
                return Array.ConvertAll(firsts, first => cells[first].Start);
            }

            Cell[] coarse = [.. nearCuts.Where(cell => cell.Shift == shift).Take(MostRetallied)];
            Cell[] finer = Tally(session, new TimeTallyTask(key, shift, Array.ConvertAll(coarse, cell => cell.Start)));
            cells = [.. cells.Except(coarse).Concat(finer).OrderBy(cell => cell.Start)];
        }
    }

    private static Cell[] Tally(ISession session, TimeTallyTask task) => session.Aggregate(task) is { } tally
        ? [.. tally.Starts.Zip(tally.Counts, (start, rows) => new Cell(start, tally.Shift, rows))]
        : [];

    /// <summary>Each part's first cell: the nearest to where it should start that leaves no part empty.</summary>
    private static int[] ChooseFirsts(Cell[] cells, int parts, Func<long, int, long> rowsBefore)
    {
        long total = cells.Sum(cell => cell.Rows);
        var firsts = new int[parts];
        int nearest = 0;
        long passed = 0;
        for (int part = 1; part < parts; part++)
        {
            long wanted = rowsBefore(total, part);
            while (nearest < cells.Length && cells[nearest].Rows < 2 * (wanted - passed))
            {
                passed += cells[nearest].Rows;
                nearest++;
            }

            firsts[part] = Math.Clamp(nearest, firsts[part - 1] + 1, cells.Length - (parts - part));
        }

        return firsts;
    }

    /// <summary>The rows whose keys are a start, but for their last bits.</summary>
    private sealed record Cell(long Start, int Shift, long Rows);
}

/// <summary>Tallies all times, or only those in the cells of an earlier tally that have the given shift and starts.</summary>
internal sealed partial class TimeTallyTask(SplitKey key, int shift, long[]? starts) : IPartitionTask<KeyTally>
{
    public KeyTally Run(Partition partition, TaskContext context)
    {
        long[] times = key.Of(partition);
        if (starts is not null)
        {
            times = Array.FindAll(times, time => Array.BinarySearch(starts, KeyTally.StartOf(time, shift)) >= 0);
        }

        return KeyTally.Of(times, new int[times.Length], width: 1);
    }
}
