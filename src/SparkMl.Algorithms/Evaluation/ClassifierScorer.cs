using SparkMl.Metrics;

namespace SparkMl;

/// <summary>Feeds partitions of labels, predictions and perhaps probabilities to the accumulators that apply.</summary>
/// <param name="labelled">The rows, with those columns.</param>
/// <param name="answer">The prediction in the user's terms, with the model's classes if they are known.</param>
/// <param name="positive">The class of the curves.</param>
/// <param name="indexed">What puts labels and predictions into those terms, if they are not.</param>
internal sealed partial class ClassifierScorer(LabelledRows labelled, Field answer, string? positive, IndexedLabels? indexed)
    : IPartitionTask<ClassifierTally>
{
    private ClassList? Classes => answer.Classes;

    private bool HasProbabilities => labelled.Columns.Length > 2;

    public static ClassifierScorer For(Schema scored, EvaluationOptions options)
    {
        Field? predicted = options.PredictionCol is { } name ? scored.Find(name) : scored.FindPrediction();
        if (predicted is { Kind: ColumnKind.Number, Target: not null, Classes: null })
        {
            throw new SchemaException(
                $"Column {Display.Quote(predicted.Name)} holds a regressor's predictions, which are no classes. Use EvaluateRegressor.");
        }

        IndexedLabels? indexed = predicted is null ? null : IndexedLabels.Find(scored, predicted, options.LabelCol);
        (Field label, Field prediction) = LabelledRows.FindColumns(
            scored, indexed is null ? options : options with { LabelCol = null }, ColumnKind.Number, ColumnKind.Text);
        scored.Match(prediction.Bare() with { Name = label.Name });
        Field? probability = scored.FindProbability(prediction);
        Field[] columns = probability is null ? [label, prediction] : [label, prediction, probability];
        Field answer = indexed?.Prediction ?? prediction;
        string? higher = probability is not null && answer.Classes!.Count == 2 ? answer.Classes.Names[1] : null;
        return new ClassifierScorer(LabelledRows.Of(scored, columns, options.WeightCol), answer, options.PositiveClass ?? higher, indexed);
    }

    /// <summary>Evaluates a model's output. A positive class that occurs nowhere is one without rows.</summary>
    public ClassifierEvaluation Evaluate(Frame scored, Job job)
    {
        ClassifierEvaluation scores = Report(labelled.Aggregate(scored, this, job) ?? new ClassifierTally(Classes));
        if (Classes is { } known && scores.Labels.Names.Where(name => known.IndexOf(name) < 0).ToArray() is [_, ..] unseen)
        {
            job.Warn?.Invoke($"Column {Display.Quote(labelled.Columns[0])} holds labels that the model never saw: {Display.List(unseen)}.");
        }

        return scores;
    }

    /// <summary>Evaluates a model that gives all rows one prediction and the same probabilities.</summary>
    public ClassifierEvaluation Evaluate(ClassTotals rows, Column prediction, NumericColumn probabilities)
    {
        // One row with their weight stands for all rows of a class.
        var tally = new ClassifierTally(Classes);
        Column labels = Labels.ToColumn(rows.Classes);
        for (int i = 0; i < labels.RowCount; i++)
        {
            Add(tally, [labels.Slice(i, 1), prediction, probabilities], [rows.Weights[i]]);
        }

        return Report(tally);
    }

    public ClassifierTally Run(Partition partition, TaskContext context)
    {
        Partition rows = labelled.Take(partition, out double[]? weights);
        var tally = new ClassifierTally(Classes);
        Add(tally, rows.Columns, weights ?? [.. Enumerable.Repeat(1.0, rows.RowCount)]);
        return tally;
    }

    private void Add(ClassifierTally tally, IReadOnlyList<Column> columns, double[] weights)
    {
        Column labels = indexed?.Decode(columns[0]) ?? columns[0];
        Column predictions = indexed?.Decode(columns[1]) ?? columns[1];
        if (predictions is TextColumn texts)
        {
            tally.Texts.Add(TextColumn.From(labels).Values!, texts.Values!, weights);
        }
        else
        {
            tally.Numbers.Add(((NumericColumn)labels).ToArray(), ((NumericColumn)predictions).ToArray(), weights);
        }

        if (HasProbabilities)
        {
            AddProbabilities(tally, labels, (NumericColumn)columns[2], weights);
        }
    }

    private void AddProbabilities(ClassifierTally tally, Column labels, NumericColumn probabilities, double[] weights)
    {
        // A class that the model never saw has probability 0.
        double Probability(int row, int position) => position < 0 ? 0 : probabilities[row, indexed?.IndexOfClass[position] ?? position];

        var groups = LabelGroups.Of(labels);
        int[] actual = groups.Positions(Classes!);
        for (int row = 0; row < actual.Length; row++)
        {
            tally.LogLoss.Add(Probability(row, actual[row]), weights[row]);
        }

        if (positive is not null)
        {
            int position = Classes!.Find(positive);
            int[]? unlearned = position < 0 ? groups.Positions(Classes!.Only(positive)) : null;
            for (int row = 0; row < actual.Length; row++)
            {
                bool isPositive = unlearned is null ? actual[row] == position : unlearned[row] == 0;
                tally.Curves.Add(isPositive, Probability(row, position), weights[row]);
            }
        }
    }

    private ClassifierEvaluation Report(ClassifierTally tally)
    {
        ConfusionMatrix<string>? texts = answer.Kind == ColumnKind.Text ? SpelledAsClasses(tally.Texts) : null;
        ClassList labels = texts is null ? new ClassList(tally.Numbers.Labels)
            : Classes is { MatchesForms: true } ? ClassList.InAnyForm(texts.Labels)
            : new ClassList(texts.Labels);
        if (labels.Count > Labels.MaxClasses)
        {
            throw new BadDataException(
                $"There are more than {Display.Count(Labels.MaxClasses)} distinct labels. To score a quantity, " +
                "evaluate it as a regression.");
        }

        return new ClassifierEvaluation(
            labels,
            texts?.Report() ?? tally.Numbers.Report(),
            HasProbabilities ? tally.LogLoss : null,
            HasProbabilities && positive is not null ? tally.Curves : null,
            positive is not null && labels.Find(positive) is >= 0 and int position ? labels.Names[position] : positive);
    }

    // The matrix met the classes first, so they stand for their other forms. For any other label, the form that came first does.
    private ConfusionMatrix<string> SpelledAsClasses(ConfusionMatrix<string> matrix)
    {
        if (Classes is not { MatchesForms: true } || matrix.Labels.Count == Classes.Count)
        {
            return matrix;
        }

        var firstForms = new Dictionary<string, string>(UnicodeForm.Comparer);
        var respelled = new ConfusionMatrix<string>();
        respelled.Merge(matrix, label => firstForms.TryAdd(label, label) ? label : firstForms[label]);
        return respelled;
    }
}
