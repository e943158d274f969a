namespace SparkMl;

/// <summary>Warns when many rows are copies of others, so that a model is scored on rows that it has learned from.</summary>
internal static class RepeatedRows
{
    private const double LeastShare = 0.1;
    private const int LeastRepeats = 5;
    private const int MostCompared = 200_000;
    private const int SampleRows = 2000;

    /// <summary>Looks at the columns that a model reads and at its label, so that an unused id hides no copy.</summary>
    /// <remarks>Rows with one value in the column that decides the split stay on one side, so they are no copies of each other.</remarks>
    public static void Review(Frame data, Transformer model, string label, bool isClass, string? splitCol, Job job)
    {
        string[] features = [.. model.Inputs.Select(input => data.Schema.Find(input.Name)?.Name).OfType<string>().Except([label])];
        splitCol = splitCol is null ? null : data.Schema[splitCol].Name;
        if (job.Warn is null || features.Length == 0 || splitCol == label || features.Contains(splitCol))
        {
            return;
        }

        Frame examples = data.Select([.. features, label]);
        Frame compared = splitCol is null ? examples : data.Select([.. features, label, splitCol]);
        long rows = data.Count(job);
        int stride = (int)((rows + MostCompared - 1) / MostCompared);

        // Rows that differ at a glance need not be read in full.
        bool isWide = examples.Schema.Any(column => column.Width > RowHashTask.GlancedPositions);
        Census Compare(bool glances) => Count(compared, new RowHashTask(stride, glances, features.Length), job);
        if (isWide && Compare(glances: true) is var rough && rough.Repeats < LeastShare * rough.Rows)
        {
            return;
        }

        Census census = Compare(glances: false);
        long repeats = (long)census.Repeats * stride;
        if (census.SuggestsCopies && repeats > 2 * RepeatsByChance(examples, rows, isClass, job))
        {
            string earlierRow = splitCol is null ? "an earlier row" : $"an earlier row with another {Display.Quote(splitCol)}";
            job.Warn(
                $"{(stride > 1 ? "About " : "")}{Display.Count(repeats)} of the {Display.Count(rows)} rows are repeated: they have the " +
                $"features and the label of {earlierRow}. A held-out row whose copy was learned from flatters a model that memorises. " +
                "Remove the duplicates, or score on other rows with --validation or Validation.On.");
        }
    }

    private static Census Count(Frame examples, RowHashTask task, Job job)
    {
        List<double> features = [];
        List<double> rows = [];
        HashSet<double> placed = [];
        int compared = 0;
        job.Run(examples, task, part =>
        {
            features.AddRange(part.Numbers(0).ToArray());
            compared += part.RowCount;
            double[]? withSplit = part.Schema.Count > 2 ? part.Numbers(2).ToArray() : null;
            rows.AddRange(part.Numbers(1).ToArray().Where((_, row) => withSplit is null || placed.Add(withSplit[row])));
        });
        int[] copies = RunLengths(rows);
        int repeats = rows.Count - copies.Length;
        int conflicts = repeats == 0 ? 0 : copies.Length - RunLengths(features).Length;
        return new Census(compared, repeats, copies.DefaultIfEmpty(1).Max() - 1, conflicts);
    }

    private static int[] RunLengths(List<double> hashes)
    {
        hashes.Sort();
        List<int> lengths = [];
        for (int i = 0; i < hashes.Count; i++)
        {
            if (i == 0 || hashes[i] != hashes[i - 1])
            {
                lengths.Add(0);
            }

            lengths[^1]++;
        }

        return [.. lengths];
    }

    /// <summary>The repeats to expect if the columns were independent in each class. A few discrete ones have few combinations.</summary>
    private static double RepeatsByChance(Frame examples, long rows, bool isClass, Job job)
    {
        Partition sample = examples.Sample(Math.Min(1, (double)SampleRows / rows), job: job).Collect(job);
        if (!isClass)
        {
            return RepeatsByChance(sample, rows);
        }

        int[] labels = LabelGroups.Of(sample, sample.Schema.Count - 1).ClassOfRow;
        return Enumerable.Range(0, sample.RowCount).GroupBy(row => labels[row])
            .Sum(group => RepeatsByChance(sample.Take([.. group]), (double)rows * group.Count() / sample.RowCount));
    }

    private static double RepeatsByChance(Partition sample, double rows)
    {
        double combinations = 1;
        foreach (double agreement in sample.Columns.SelectMany(Agreements))
        {
            combinations /= agreement;
            if (combinations > 1e3 * rows)
            {
                return 0;
            }
        }

        return rows - (combinations * (1 - Math.Exp(-rows / combinations)));
    }

    /// <summary>For each position of a column, the chance that two rows have the same value there. Those of 1 may be left out.</summary>
    private static IEnumerable<double> Agreements(Column column) => column switch
    {
        NumericColumn { IsSparse: true } vectors => SparseAgreements(vectors),
        NumericColumn { Width: > 1 } vectors =>
            Enumerable.Range(0, vectors.Width).Select(at => Agreement(vectors.RowCount, row => vectors[row, at])),
        _ => [Agreement(column.RowCount, column.Hash)],
    };

    private static IEnumerable<double> SparseAgreements(NumericColumn vectors)
    {
        SortedDictionary<int, List<double>> atPosition = [];
        using var nonZeros = new NonZeros(vectors);
        for (int row = 0; row < vectors.RowCount; row++)
        {
            nonZeros.MoveTo(row);
            for (int i = 0; i < nonZeros.Positions.Length; i++)
            {
                atPosition.TryAdd(nonZeros.Positions[i], []);
                atPosition[nonZeros.Positions[i]].Add(nonZeros.Values[i]);
            }
        }

        double Chance(int rows) => Math.Pow((double)rows / vectors.RowCount, 2);
        return atPosition.Values.Select(values =>
            Chance(vectors.RowCount - values.Count) + values.CountBy(value => value).Sum(group => Chance(group.Value)));
    }

    private static double Agreement<T>(int rows, Func<int, T> value)
        where T : notnull => Enumerable.Range(0, rows).CountBy(value).Sum(group => Math.Pow((double)group.Value / rows, 2));

    /// <param name="Rows">The rows that were compared.</param>
    /// <param name="Repeats">Those that equal an earlier one.</param>
    /// <param name="RepeatsOfCommonest">Those that repeat the commonest row, which often just stands for "nothing measured".</param>
    /// <param name="Conflicts">How often the same features come with a further label, as they do if rows merely look alike.</param>
    private readonly record struct Census(int Rows, int Repeats, int RepeatsOfCommonest, int Conflicts)
    {
        public bool SuggestsCopies =>
            Repeats - RepeatsOfCommonest >= Math.Max(LeastRepeats, LeastShare * Rows) && Conflicts <= LeastShare * Repeats;
    }
}
