namespace SparkMl;

/// <summary>A fitted classifier, and a way to score rows that it did not learn from.</summary>
internal abstract class UnseenRows(Job job)
{
    public abstract Transformer Model { get; }

    public Job Job => job;

    /// <summary>Tallies the scores of each of some classes, against whether a row is of that class.</summary>
    /// <param name="classifier">The model's.</param>
    /// <param name="tallied">Positions among its classes.</param>
    /// <param name="logOdds">Whether probabilities are tallied as log-odds.</param>
    /// <exception cref="BadDataException">A label cannot be used, or a class has no rows.</exception>
    public ScoreTally[] Tally(FinalClassifier classifier, int[] tallied, bool logOdds)
    {
        var wish = new TallyWish(classifier.Classes, tallied, logOdds);
        ScoreTallies all = TallyParts(wish).Aggregate(wish.Empty(), (sum, part) => part is null ? sum : sum.Merge(part));
        string label = Display.Quote(classifier.LabelCol);
        if (all.Strangers > 0)
        {
            job.Warn?.Invoke($"Column {label} holds labels that the model never saw in {Display.Count(all.Strangers, "row")}, left out.");
        }

        string[] absent = [.. classifier.Classes.Names.Where((_, position) => all.RowsOfClass[position] == 0)];
        return absent.Length == 0 ? all.Tallies : throw new BadDataException(
            $"Each class needs rows that the classifier did not learn from, but in column {label} there are none of " +
            $"{Display.List(absent)}.");
    }

    /// <summary>One pass of a model over rows, which is null if they have no partitions.</summary>
    protected static ScoreTallies? Score(Transformer model, Frame rows, EvaluationOptions options, TallyWish wish, Job job)
    {
        var own = FinalClassifier.Of(model, "It");
        string label = options.LabelCol ?? own.LabelCol;
        if (own.Indexed is not null)
        {
            rows = rows.Rename(label, own.LabelCol);
            label = own.Prediction.Target!;
        }

        Frame scored = model.Transform(rows);
        Field[] columns = [scored.Schema.Require(label, ColumnKind.Number, ColumnKind.Text), own.Scores];
        var labelled = LabelledRows.Of(scored.Schema, columns, options.WeightCol);
        int[] columnOfClass = Array.ConvertAll(own.Classes.PositionsOf(wish.Classes), at => at < 0 ? -1 : own.ColumnOfClass[at]);
        return labelled.Aggregate(scored, new ScoreTallyTask(labelled, own.Indexed, columnOfClass, wish), job);
    }

    protected abstract IEnumerable<ScoreTallies?> TallyParts(TallyWish wish);
}

/// <summary>Rows that the user has kept from a model.</summary>
internal sealed class GivenRows(Transformer model, Frame rows, EvaluationOptions options, Job job) : UnseenRows(job)
{
    public override Transformer Model => model;

    protected override IEnumerable<ScoreTallies?> TallyParts(TallyWish wish) => [Score(model, rows, options, wish, Job)];
}
