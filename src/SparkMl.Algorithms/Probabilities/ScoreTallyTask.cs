namespace SparkMl;

/// <summary>Which scores to tally.</summary>
/// <param name="Classes">All of the model's.</param>
/// <param name="Tallied">The positions of those that get a tally.</param>
/// <param name="LogOdds">Whether probabilities are tallied as log-odds.</param>
internal sealed record TallyWish(ClassList Classes, int[] Tallied, bool LogOdds)
{
    private const int CellsInAll = 1 << 19;

    public int MostCells => Math.Clamp(CellsInAll / Tallied.Length, 1 << 8, 1 << 16);

    public ScoreTallies Empty() => new(Array.ConvertAll(Tallied, _ => ScoreTally.Of([], MostCells)), new long[Classes.Count], 0);
}

/// <summary>A tally for each class that was wished for, the rows of every class, and those whose label is none of them.</summary>
internal sealed partial record ScoreTallies(ScoreTally[] Tallies, long[] RowsOfClass, long Strangers) : IMergeable<ScoreTallies>
{
    public ScoreTallies Merge(ScoreTallies later) => new(
        [.. Tallies.Zip(later.Tallies, (first, second) => first.Merge(second))],
        [.. RowsOfClass.Zip(later.RowsOfClass, (first, second) => first + second)],
        Strangers + later.Strangers);
}

/// <summary>Tallies a partition of labels and scores.</summary>
/// <param name="labelled">The rows, with those two columns.</param>
/// <param name="indexed">What puts the labels into the user's terms, if they are not.</param>
/// <param name="columnOfClass">Each class's place among the scores, or -1 if a fold's model lacks it and so gives it 0.</param>
/// <param name="wish">What to tally.</param>
internal sealed partial class ScoreTallyTask(LabelledRows labelled, IndexedLabels? indexed, int[] columnOfClass, TallyWish wish)
    : IPartitionTask<ScoreTallies>
{
    public ScoreTallies Run(Partition partition, TaskContext context)
    {
        Partition rows = labelled.Take(partition, out double[]? weights);
        int[] labels = Labels.Positions(indexed is null ? rows : indexed.Decode(rows.Numbers(0)), 0, wish.Classes);
        int[] known = [.. Enumerable.Range(0, labels.Length).Where(row => labels[row] >= 0)];
        var rowsOfClass = new long[wish.Classes.Count];
        foreach (int row in known)
        {
            rowsOfClass[labels[row]]++;
        }

        int width = rows.Schema[1].Width;
        double[] scores = rows.Numbers(1).ToArray();
        ScoreCell Cell(int row, int position)
        {
            double score = CalibratorInput.Of(scores.AsSpan(row * width, width), columnOfClass[position], wish.LogOdds);
            double weight = weights?[row] ?? 1;
            return double.IsNaN(score)
                ? throw rows.BadRow(row, $"a score in column {Display.Quote(rows.Schema[1].Name)} is missing.")
                : new ScoreCell(score, score, labels[row] == position ? weight : 0, labels[row] == position ? 0 : weight, Rows: 1);
        }

        ScoreTally Tally(int position) => ScoreTally.Of(Array.ConvertAll(known, row => Cell(row, position)), wish.MostCells);
        return new ScoreTallies(Array.ConvertAll(wish.Tallied, Tally), rowsOfClass, labels.Length - known.Length);
    }
}
