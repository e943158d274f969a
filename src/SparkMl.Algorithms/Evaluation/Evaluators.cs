using SparkMl.Metrics;

namespace SparkMl;

/// <summary>Scores the predictions in a transformed frame against its labels, one partition at a time.</summary>
public static class Evaluators
{
    /// <summary>
    /// The confusion matrix and the scores that follow from it; with probabilities, also log loss and, for two classes, AUC.
    /// </summary>
    /// <param name="scored">A model's output.</param>
    /// <param name="labelCol">The true labels; by default the column that the model learned.</param>
    /// <param name="predictionCol">The predictions; by default the last model's.</param>
    /// <param name="job">Where and how the work runs.</param>
    public static ClassifierEvaluation EvaluateClassifier(
        this Frame scored, string? labelCol = null, string? predictionCol = null, Job? job = null)
    {
        Field? predicted = predictionCol is null ? scored.Schema.FindPrediction() : scored.Schema.Find(predictionCol);
        IndexedLabels? indexed = predicted is null ? null : IndexedLabels.Find(scored.Schema, predicted, labelCol);
        (Field label, Field prediction) =
            FindColumns(scored.Schema, indexed is null ? labelCol : null, predictionCol, ColumnKind.Number, ColumnKind.Text);
        scored.Schema.Match(prediction.Bare() with { Name = label.Name });
        Field? probability = scored.Schema.FindProbability(prediction);
        var tally = new ClassifierTally(indexed?.Prediction ?? prediction, hasProbabilities: probability is not null);
        Stream(
            scored,
            probability is null ? [label, prediction] : [label, prediction, probability],
            rows => tally.Add(indexed?.Decode(rows) ?? rows),
            job);
        ClassifierEvaluation scores = tally.Finish();
        if ((indexed?.Prediction ?? prediction).Classes is { } known && scores.Labels.Names.Except(known.Names).ToArray() is [_, ..] unseen)
        {
            job?.Warn?.Invoke($"Column {Display.Quote(label.Name)} holds labels that the model never saw: {Display.List(unseen)}.");
        }

        return scores;
    }

    /// <summary>RMSE, MSE, MAE, RMSLE and R².</summary>
    /// <inheritdoc cref="EvaluateClassifier" path="/param" />
    public static RegressionReport EvaluateRegressor(
        this Frame scored,
        string? labelCol = null,
        string? predictionCol = null,
        Job? job = null) => EvaluateRegressor(scored,
        labelCol,
        predictionCol,
        job,
        _ => { });

    /// <summary>The same, showing each partition of labels and predictions to an onlooker.</summary>
    internal static RegressionReport EvaluateRegressor(
        Frame scored, string? labelCol, string? predictionCol, Job? job, Action<Partition> look)
    {
        (Field label, Field prediction) = FindColumns(scored.Schema, labelCol, predictionCol, ColumnKind.Number);
        var errors = new RegressionErrors();
        Stream(scored, [label, prediction], look + (rows => errors.Add(rows.Numbers(0).ToArray(), rows.Numbers(1).ToArray())), job);
        return errors.Report();
    }

    private static (Field Label, Field Prediction) FindColumns(
        Schema schema, string? labelCol, string? predictionCol, params ColumnKind[] kinds)
    {
        Field prediction = schema.Require(predictionCol ?? schema.FindPrediction()?.Name ?? ColumnNames.Prediction, kinds);
        Field label = schema.Require(labelCol ?? prediction.Target ?? ColumnNames.Label, kinds);
        return label.Name != prediction.Name
            ? (label, prediction)
            : throw new SchemaException(
                $"Column {Display.Quote(label.Name)} holds the model's predictions, so it cannot be the label too.");
    }

    private static void Stream(Frame scored, Field[] columns, Action<Partition> add, Job? job) =>
        scored.Select(columns.Select(column => column.Name)).ForEachPartition(
            rows =>
            {
                Labels.Require(rows, 0);
                add(rows);
            },
            (job ?? Job.Default) with { Activity = "Evaluating" });
}
