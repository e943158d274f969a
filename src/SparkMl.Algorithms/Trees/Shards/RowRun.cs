namespace SparkMl;

/// <summary>Entries that lie side by side in a tree's room.</summary>
internal readonly record struct RowRun(int Start, int Length)
{
    /// <summary>The entries from one place up to another, if some runs were laid end to end.</summary>
    public static RowRun[] Cut(RowRun[] runs, int first, int end)
    {
        List<RowRun> parts = [];
        int before = 0;
        foreach (RowRun run in runs)
        {
            int from = Math.Max(first - before, 0);
            int to = Math.Min(end - before, run.Length);
            if (from < to)
            {
                parts.Add(new RowRun(run.Start + from, to - from));
            }

            before += run.Length;
        }

        return [.. parts];
    }
}
