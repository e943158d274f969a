using SparkMl.Metrics;

namespace SparkMl;

/// <summary>Feeds partitions of labels, predictions and perhaps probabilities to the accumulators that apply.</summary>
internal sealed class ClassifierTally(Field prediction, bool hasProbabilities)
{
    private readonly ConfusionMatrix<double>? _numbers = prediction.Kind == ColumnKind.Number ? new(prediction.Classes?.Numbers) : null;
    private readonly ConfusionMatrix<string>? _texts = prediction.Kind == ColumnKind.Text ? new(prediction.Classes?.Names) : null;
    private readonly LogLoss? _logLoss = hasProbabilities ? new() : null;
    private readonly BinaryCurves? _curves = hasProbabilities && prediction.Classes!.Count == 2 ? new() : null;

    public void Add(Partition rows)
    {
        _numbers?.Add(rows.Numbers(0).ToArray(), rows.Numbers(1).ToArray());
        _texts?.Add(TextColumn.From(rows.Columns[0]).Values!, rows.Texts(1).Values!);
        if (_logLoss is null)
        {
            return;
        }

        int[] actual = Labels.Positions(rows.Columns[0], prediction.Classes!);
        NumericColumn probabilities = rows.Numbers(2);
        for (int row = 0; row < actual.Length; row++)
        {
            // A label that the model never saw has probability 0.
            _logLoss.Add(actual[row] < 0 ? 0 : probabilities[row, actual[row]]);
            _curves?.Add(actual[row] == 1, probabilities[row, 1]);
        }
    }

    public ClassifierEvaluation Finish()
    {
        ClassList labels = _numbers is null ? new ClassList(_texts!.Labels) : new ClassList(_numbers.Labels);
        return labels.Count <= Labels.MaxClasses
            ? new ClassifierEvaluation(labels, _numbers?.Report() ?? _texts!.Report(), _logLoss?.Value, _curves)
            : throw new BadDataException(
                $"There are more than {Display.Count(Labels.MaxClasses)} distinct labels. To score a quantity, " +
                "evaluate it as a regression.");
    }
}
