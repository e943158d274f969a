using SparkMl.Metrics;

namespace SparkMl;

/// <summary>Scores the predictions in a transformed frame against its labels, each partition where it is computed.</summary>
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
        ClassifierEvaluation scores = ClassifierScorer.For(scored.Schema, options).Evaluate(scored, job ?? Job.Default);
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
        RegressorScorer.For(scored.Schema, options).Evaluate(scored, job ?? Job.Default).Errors;

    /// <summary>A classifier's or a regressor's error beside that of the naive forecast, in all and period by period.</summary>
    /// <param name="scored">A model's output, in any order.</param>
    /// <param name="options">The columns to read. <see cref="EvaluationOptions.TimeCol" /> must be set.</param>
    /// <param name="job">Where and how the work runs.</param>
    /// <exception cref="BadDataException">A time is missing, or a label or a weight cannot be used.</exception>
    public static ErrorsOverTime EvaluateOverTime(this Frame scored, EvaluationOptions options, Job? job = null) =>
        NaiveForecast.Compare([scored], options, job ?? Job.Default);
}
