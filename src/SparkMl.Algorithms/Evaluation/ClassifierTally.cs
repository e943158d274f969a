using SparkMl.Metrics;

namespace SparkMl;

/// <summary>Feeds partitions of labels, predictions and perhaps probabilities to the accumulators that apply.</summary>
internal sealed class ClassifierTally
{
    private readonly IndexedLabels? _indexed;
    private readonly ClassList? _classes;
    private readonly string? _positive;
    private readonly ConfusionMatrix<double>? _numbers;
    private readonly ConfusionMatrix<string>? _texts;
    private readonly LogLoss? _logLoss;
    private readonly BinaryCurves? _curves;
    private readonly Dictionary<string, string> _unseenSpellings = new(UnicodeForm.Comparer);

    public ClassifierTally(Schema scored, EvaluationOptions options)
    {
        Field? predicted = options.PredictionCol is { } name ? scored.Find(name) : scored.FindPrediction();
        if (predicted is { Kind: ColumnKind.Number, Target: not null, Classes: null })
        {
            throw new SchemaException(
                $"Column {Display.Quote(predicted.Name)} holds a regressor's predictions, which are no classes. Use EvaluateRegressor.");
        }

        _indexed = predicted is null ? null : IndexedLabels.Find(scored, predicted, options.LabelCol);
        (Field label, Field prediction) = LabelledRows.FindColumns(
            scored, _indexed is null ? options : options with { LabelCol = null }, ColumnKind.Number, ColumnKind.Text);
        scored.Match(prediction.Bare() with { Name = label.Name });
        Field? probability = scored.FindProbability(prediction);
        Columns = probability is null ? [label, prediction] : [label, prediction, probability];

        Field answer = _indexed?.Prediction ?? prediction;
        _classes = answer.Classes;
        _numbers = answer.Kind == ColumnKind.Number ? new(_classes?.Numbers) : null;
        _texts = answer.Kind == ColumnKind.Text ? new(_classes?.Names) : null;
        _logLoss = probability is null ? null : new();
        _positive = options.PositiveClass ?? (probability is not null && _classes!.Count == 2 ? _classes.Names[1] : null);
        _curves = probability is not null && _positive is not null ? new() { OfProbabilities = true } : null;
    }

    /// <summary>The columns that <see cref="Add" /> takes.</summary>
    public Field[] Columns { get; }

    /// <summary>Evaluates a model's output. A positive class that occurs nowhere is one without rows.</summary>
    public static ClassifierEvaluation Run(Frame scored, EvaluationOptions options, Job job)
    {
        var tally = new ClassifierTally(scored.Schema, options);
        LabelledRows.ForEach(scored, tally.Columns, options.WeightCol, job, tally.Add);
        ClassifierEvaluation scores = tally.Finish();
        if (tally._classes is { } known && scores.Labels.Names.Where(name => known.IndexOf(name) < 0).ToArray() is [_, ..] unseen)
        {
            job.Warn?.Invoke(
                $"Column {Display.Quote(tally.Columns[0].Name)} holds labels that the model never saw: {Display.List(unseen)}.");
        }

        return scores;
    }

    public void Add(Partition rows, double[]? weights)
    {
        rows = _indexed?.Decode(rows) ?? rows;
        if (weights is null)
        {
            weights = new double[rows.RowCount];
            Array.Fill(weights, 1);
        }

        int[]? actual = _classes is null ? null : LabelGroups.Of(rows.Columns[0]).Positions(_classes);
        _numbers?.Add(rows.Numbers(0).ToArray(), rows.Numbers(1).ToArray(), weights);
        _texts?.Add(SpelledAsClasses(rows.Columns[0], actual), rows.Texts(1).Values!, weights);
        if (_logLoss is null)
        {
            return;
        }

        // A label that the model never saw has probability 0.
        NumericColumn probabilities = rows.Numbers(2);
        for (int row = 0; row < rows.RowCount; row++)
        {
            _logLoss.Add(actual![row] < 0 ? 0 : probabilities[row, actual[row]], weights[row]);
        }

        if (_curves is not null)
        {
            AddToCurves(rows, actual!, weights);
        }
    }

    public ClassifierEvaluation Finish()
    {
        ClassList labels = _numbers is null ? TextLabels() : new ClassList(_numbers.Labels);
        if (labels.Count > Labels.MaxClasses)
        {
            throw new BadDataException(
                $"There are more than {Display.Count(Labels.MaxClasses)} distinct labels. To score a quantity, " +
                "evaluate it as a regression.");
        }

        string? positive = _positive is not null && labels.Find(_positive) is >= 0 and int position ? labels.Names[position] : _positive;
        return new ClassifierEvaluation(labels, _numbers?.Report() ?? _texts!.Report(), _logLoss, _curves, positive);
    }

    private void AddToCurves(Partition rows, int[] actual, double[] weights)
    {
        int positive = _classes!.Find(_positive!);
        int[]? unlearned = positive < 0 ? Labels.Positions(rows.Columns[0], _classes!.Only(_positive!)) : null;
        NumericColumn probabilities = rows.Numbers(2);
        for (int row = 0; row < rows.RowCount; row++)
        {
            if (unlearned is null)
            {
                _curves!.Add(actual[row] == positive, probabilities[row, positive], weights[row]);
            }
            else
            {
                _curves!.Add(unlearned[row] == 0, 0, weights[row]);
            }
        }
    }

    private ClassList TextLabels() => _classes is { MatchesForms: true } ? ClassList.InAnyForm(_texts!.Labels) : new(_texts!.Labels);

    // The classes decide which spellings are one label.
    private string[] SpelledAsClasses(Column labels, int[]? positions)
    {
        string[] texts = TextColumn.From(labels).Values.ToArray()!;
        for (int row = 0; row < positions?.Length; row++)
        {
            if (positions[row] >= 0)
            {
                texts[row] = _classes!.Names[positions[row]];
            }
            else if (_classes!.MatchesForms && !_unseenSpellings.TryAdd(texts[row], texts[row]))
            {
                texts[row] = _unseenSpellings[texts[row]];
            }
        }

        return texts;
    }
}
