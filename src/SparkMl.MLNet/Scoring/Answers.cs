namespace SparkMl.MLNet;

/// <summary>The outputs of a model's last learner, which ML.NET knows by other names.</summary>
/// <param name="Prediction">The predicted class or quantity.</param>
/// <param name="Probability">A classifier's probabilities, if it has any.</param>
/// <param name="LabelCol">The column that it learned to predict.</param>
/// <param name="Labels">A classifier's classes in the terms of that column.</param>
/// <param name="LabelOfClass">The position among those of each class of the prediction.</param>
internal sealed record Answers(Field Prediction, Field? Probability, string? LabelCol, ClassList? Labels, int[] LabelOfClass)
{
    /// <summary>Null if the model predicts nothing.</summary>
    public static Answers? Of(Transformer model)
    {
        if (model.Outputs.FindPrediction() is not { } prediction || prediction is { Target: null, Classes: null })
        {
            return null;
        }

        ClassList? classes = prediction.Classes;
        int[] inOrder = [.. Enumerable.Range(0, classes?.Count ?? 0)];
        var answers = new Answers(prediction, model.Outputs.FindProbability(prediction), prediction.Target, classes, inOrder);
        Transformer? indexer = PipelineModel.Flatten(model).LastOrDefault(stage => stage.Outputs.Names.Contains(prediction.Target));
        return indexer is null ? answers : answers.InTermsBefore(indexer);
    }

    public bool Includes(Field output) => output.Name == Prediction.Name || output.Name == Probability?.Name;

    /// <summary>Makes what tells the position among <see cref="Labels" /> of a row's prediction, or -1 if the row was skipped.</summary>
    public Func<int> ReadLabel(IRowCells cells)
    {
        int column = cells.Schema.IndexOf(Prediction.Name);
        ClassList classes = Prediction.Classes!;
        if (Prediction.Kind == ColumnKind.Number)
        {
            return () => cells.GetNumber(column) is double number and not double.NaN ? LabelOfClass[classes.IndexOf(number)] : -1;
        }

        return () => cells.GetText(column) is { } text ? LabelOfClass[classes.IndexOf(text)] : -1;
    }

    /// <summary>Makes what writes a row's probabilities in the order of <see cref="Labels" />.</summary>
    public Action<double[]> ReadProbabilities(IRowCells cells)
    {
        if (Probability is null)
        {
            Func<int> readLabel = ReadLabel(cells);
            return probabilities => SetCertain(probabilities, readLabel());
        }

        int column = cells.Schema.IndexOf(Probability.Name);
        return probabilities =>
        {
            ReadOnlySpan<double> ofClasses = cells.GetVector(column);
            for (int i = 0; i < ofClasses.Length; i++)
            {
                probabilities[LabelOfClass[i]] = ofClasses[i];
            }
        };
    }

    private static void SetCertain(double[] probabilities, int label)
    {
        Array.Fill(probabilities, label < 0 ? double.NaN : 0);
        if (label >= 0)
        {
            probabilities[label] = 1;
        }
    }

    // The classes are then indices of the label's values, as in most models from Spark.
    private Answers InTermsBefore(Transformer indexer)
    {
        if (Labels?.Numbers is not { } indices || indexer.Inputs is not [Field label]
            || indexer.Outputs[LabelCol!].Slots is not [{ Categories: { } categories }]
            || !indices.All(index => double.IsInteger(index) && index >= 0 && index < categories.Count))
        {
            return this;
        }

        string[] names = [.. indices.Select(index => categories[(int)index])];
        var labels = new ClassList(names);
        return this with { LabelCol = label.Name, Labels = labels, LabelOfClass = Array.ConvertAll(names, labels.IndexOf) };
    }
}
