using SparkMl.Metrics;

namespace SparkMl;

/// <summary>Feeds partitions of labels, predictions and perhaps probabilities to the accumulators that apply.</summary>
/// <param name="labelled">The rows, with those columns.</param>
/// <param name="answer">The prediction in the user's terms, with the model's classes if they are known.</param>
/// <param name="positive">The class of the curves.</param>
/// <param name="indexed">What puts labels and predictions into those terms, if they are not.</param>
/// <param name="allLabels">The classes among the labels of all partitions, if an earlier pass has found them.</param>
internal sealed partial class ClassifierScorer(
    LabelledRows labelled, Field answer, string? positive, IndexedLabels? indexed, ClassList? allLabels = null)
    : IPartitionTask<ClassifierTally>
{
    public LabelledRows Examples => labelled;

    public ClassList? Classes => answer.Classes;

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
        ClassifierTally tally = Tally(scored, job);
        if (Classes is not { } known || !known.PositionsOf(tally.Actual).Contains(-1))
        {
            return Report(tally);
        }

        if (tally.Actual.HasTwins)
        {
            // A partition that holds 1.10 but not 1.1 has taken it for a respelling of the model's 1.1.
            tally = new ClassifierScorer(labelled, answer, positive, indexed, tally.Actual).Tally(scored, job.Muted());
        }

        ClassifierEvaluation scores = Report(tally);
        int[] learned = scores.Labels.PositionsOf(known);
        IEnumerable<string> unseen = scores.Labels.Names.Where((_, position) => !learned.Contains(position));
        job.Warn?.Invoke($"Column {Display.Quote(labelled.Columns[0])} holds labels that the model never saw: {Display.List(unseen)}.");
        return scores;
    }

    /// <summary>Evaluates a model that gives all rows the class at one position, and the same probabilities.</summary>
    public ClassifierEvaluation Evaluate(ClassTotals rows, ClassList classes, int prediction, NumericColumn probabilities)
    {
        // One row with their weight stands for all rows of a class.
        int count = rows.Classes.Count;
        var actual = new LabelGroups(rows.Classes, [.. Enumerable.Range(0, count)]);
        var predicted = new LabelGroups(classes, [.. Enumerable.Repeat(prediction, count)]);
        return Report(Count(actual, predicted, HasProbabilities ? probabilities : null, rows.Weights));
    }

    public ClassifierTally Run(Partition partition, TaskContext context)
    {
        Partition rows = labelled.Take(partition, out double[]? weights);
        return Count(Groups(rows, 0), Groups(rows, 1), HasProbabilities ? rows.Numbers(2) : null, weights);
    }

    /// <summary>The rows' labels, and whether each was predicted. The model's classes must be known.</summary>
    public (LabelGroups Actual, bool[] AreRight) Judge(Partition rows)
    {
        LabelGroups actual = Groups(rows, 0);
        LabelGroups predicted = Groups(rows, 1);
        int[] labels = actual.Spread(LearnedPositions(actual.Classes, allLabels));
        int[] answers = predicted.Spread(LearnedPositions(predicted.Classes, whole: null));
        return (actual, [.. labels.Zip(answers, (label, given) => label >= 0 && label == given)]);
    }

    // Of the Unicode forms of a label that the model never saw, the one that came first stands for all.
    private static ClassList FirstForms(ConfusionMatrix<string> matrix)
    {
        var firstForms = new Dictionary<string, string>(UnicodeForm.Comparer);
        new ConfusionMatrix<string>().Merge(matrix, label => firstForms.TryAdd(label, label) ? label : firstForms[label]);
        return new ClassList(firstForms.Keys);
    }

    private ClassifierTally Tally(Frame scored, Job job)
    {
        if (labelled.Aggregate(scored, this, job) is { } tally)
        {
            return tally;
        }

        ClassList none = ClassList.Of(Partition.Concat(new Schema(answer), []), 0);
        return new ClassifierTally(none, none);
    }

    // Whether Unicode forms are one class is for the model's classes to say.
    private LabelGroups Groups(Partition rows, int column) => indexed is null
        ? LabelGroups.Of(rows, column, matchesForms: false)
        : LabelGroups.Of(indexed.Decode(rows.Numbers(column)), 0, matchesForms: false);

    private ClassifierTally Count(LabelGroups actual, LabelGroups predicted, NumericColumn? probabilities, double[]? weights)
    {
        var tally = new ClassifierTally(actual.Classes, predicted.Classes);
        int[] learned = LearnedPositions(actual.Classes, allLabels);
        string[] labels = Names(actual.Classes, learned);
        string[] answers = Names(predicted.Classes, LearnedPositions(predicted.Classes, whole: null));
        for (int row = 0; row < actual.ClassOfRow.Length; row++)
        {
            int given = predicted.ClassOfRow[row];
            tally.Matrix.Add(labels[actual.ClassOfRow[row]], given < 0 ? null : answers[given], weights?[row] ?? 1);
        }

        if (probabilities is not null)
        {
            AddProbabilities(tally, actual, actual.Spread(learned), probabilities, weights);
        }

        return tally;
    }

    /// <summary>The position among the model's classes of each of a partition's, or -1.</summary>
    private int[] LearnedPositions(ClassList part, ClassList? whole)
    {
        if (Classes is null)
        {
            return [.. Enumerable.Repeat(-1, part.Count)];
        }

        if (whole is null)
        {
            return Classes.PositionsOf(part);
        }

        int[] ofWhole = Classes.PositionsOf(whole);
        return Array.ConvertAll(whole.PositionsOf(part), position => ofWhole[position]);
    }

    private string[] Names(ClassList part, int[] learned) =>
        [.. part.Names.Select((name, i) => learned[i] < 0 ? name : Classes!.Names[learned[i]])];

    private void AddProbabilities(ClassifierTally tally, LabelGroups actual, int[] learned, NumericColumn probabilities, double[]? weights)
    {
        // A class that the model never saw has probability 0. A lone row stands for all.
        double Probability(int row, int position) =>
            position < 0 ? 0 : probabilities[Math.Min(row, probabilities.RowCount - 1), indexed?.IndexOfClass[position] ?? position];

        for (int row = 0; row < learned.Length; row++)
        {
            tally.LogLoss.Add(Probability(row, learned[row]), weights?[row] ?? 1);
        }

        if (positive is not null)
        {
            int position = Classes!.IndexOf(positive);
            int[]? unlearned = position < 0 ? actual.Spread(Marked(actual.Classes, positive)) : null;
            for (int row = 0; row < learned.Length; row++)
            {
                bool isPositive = unlearned is null ? learned[row] == position : unlearned[row] == 1;
                tally.Curves.Add(isPositive, Probability(row, position), weights?[row] ?? 1);
            }
        }
    }

    /// <summary>1 for each of a partition's classes that a name stands for, and 0 for the others.</summary>
    private int[] Marked(ClassList part, string name)
    {
        int named = part.IndexOf(name);
        bool IsNamed(string label, int position) =>
            position == named || (Classes!.MatchesForms && UnicodeForm.Comparer.Equals(label, name));

        return [.. part.Names.Select((label, position) => IsNamed(label, position) ? 1 : 0)];
    }

    private ClassifierEvaluation Report(ClassifierTally tally)
    {
        ClassList seen = Classes is { MatchesForms: true } && answer.IsPlain ? FirstForms(tally.Matrix) : tally.Actual;
        ClassList labels = ClassifierTally.Limited((Classes ?? tally.Predicted).Extend(tally.Predicted).Extend(seen));
        int[] ofActual = labels.PositionsOf(tally.Actual);
        int Position(string name) => labels.IndexOf(name) is >= 0 and int position ? position : ofActual[tally.Actual.IndexOf(name)];

        var matrix = new ConfusionMatrix<string>(labels.Names);
        matrix.Merge(tally.Matrix, name => labels.Names[Position(name)]);
        int learned = positive is null ? -1 : Classes?.IndexOf(positive) ?? -1;
        return new ClassifierEvaluation(
            labels,
            matrix.Report(Comparer<string>.Create((a, b) => labels.IndexOf(a) - labels.IndexOf(b))),
            HasProbabilities ? tally.LogLoss : null,
            HasProbabilities && positive is not null ? tally.Curves : null,
            positive is not null && labels.IndexOf(positive) is >= 0 and int named ? labels.Names[named] : positive)
        {
            PredictionCol = labelled.Columns[1],
            PositiveColumn = learned < 0 ? -1 : indexed?.IndexOfClass[learned] ?? learned,
        };
    }
}
