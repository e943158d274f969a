using SparkMl.Metrics;

namespace SparkMl;

/// <summary>Scores the predictions in a transformed frame against its labels, one partition at a time.</summary>
public static class Evaluators
{
    internal const string PositiveNeedsClasses = "A positive class is for a classifier's scores, not for a regressor's errors.";

    /// <summary>
    /// The confusion matrix and the scores that follow from it; with probabilities, also log loss and, for two classes, AUC.
    /// </summary>
    /// <param name="scored">A model's output.</param>
    /// <param name="labelCol">The true labels; by default the column that the model learned.</param>
    /// <param name="predictionCol">The predictions; by default the last model's.</param>
    /// <param name="job">Where and how the work runs.</param>
    public static ClassifierEvaluation EvaluateClassifier(
        this Frame scored, string? labelCol = null, string? predictionCol = null, Job? job = null) =>
        scored.EvaluateClassifier(new EvaluationOptions { LabelCol = labelCol, PredictionCol = predictionCol }, job);

    /// <summary>The same, perhaps with weights or another positive class.</summary>
    /// <param name="scored">A model's output.</param>
    /// <param name="options">The columns to read, and the positive class.</param>
    /// <param name="job">Where and how the work runs.</param>
    /// <exception cref="SchemaException">The predictions are a regressor's.</exception>
    /// <exception cref="BadDataException">A label or a weight cannot be used, or there is no such positive class.</exception>
    public static ClassifierEvaluation EvaluateClassifier(this Frame scored, EvaluationOptions options, Job? job = null)
    {
        ClassifierEvaluation scores = ClassifierTally.Run(scored, options, job ?? Job.Default);
        if (options.PositiveClass is { } positive)
        {
            scores.Labels.Require(positive);
        }

        return scores;
    }

    /// <summary>RMSE, MSE, MAE, RMSLE and R².</summary>
    /// <inheritdoc cref="EvaluateClassifier(Frame, string, string, Job)" path="/param" />
    public static RegressionReport EvaluateRegressor(
        this Frame scored, string? labelCol = null, string? predictionCol = null, Job? job = null) =>
        scored.EvaluateRegressor(new EvaluationOptions { LabelCol = labelCol, PredictionCol = predictionCol }, job);

    /// <summary>The same, perhaps with weights.</summary>
    /// <inheritdoc cref="EvaluateClassifier(Frame, EvaluationOptions, Job)" path="/param" />
    public static RegressionReport EvaluateRegressor(this Frame scored, EvaluationOptions options, Job? job = null) =>
        EvaluateRegressor(scored, options, job ?? Job.Default, look: null);

    /// <summary>The same, showing each partition of labels and predictions to an onlooker.</summary>
    internal static RegressionReport EvaluateRegressor(Frame scored, EvaluationOptions options, Job job, Action<Partition>? look)
    {
        if (options.PositiveClass is not null)
        {
            throw new ParameterException(PositiveNeedsClasses);
        }

        (Field label, Field prediction) = LabelledRows.FindColumns(scored.Schema, options, ColumnKind.Number);
        var errors = new RegressionErrors();
        LabelledRows.ForEach(scored, [label, prediction], options.WeightCol, job, (rows, weights) =>
        {
            look?.Invoke(rows);
            double[] actual = rows.Numbers(0).ToArray();
            double[] predicted = rows.Numbers(1).ToArray();
            for (int row = 0; row < actual.Length; row++)
            {
                errors.Add(actual[row], predicted[row], weights?[row] ?? 1);
            }
        });
        return errors.Report();
    }
}
