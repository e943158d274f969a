using SparkMl.Kernels;

namespace SparkMl.Spark;

/// <summary>Follows Spark's regressors with SQL that undoes a label's transform and keeps to the bounds, as ours do themselves.</summary>
internal static class RegressorAnswers
{
    public static void AddRegressor(this ExportScope scope, SavedStage stage, string features, IRegressor parameters, Field prediction)
    {
        if (parameters is
            { LabelTransform: LabelTransform.None, MinPrediction: double.NegativeInfinity, MaxPrediction: double.PositiveInfinity })
        {
            scope.AddPredictor(stage, features, prediction);
            return;
        }

        string score = scope.Pipeline.Predict(stage, features, "score");
        string value = InOwnUnit(score, parameters.LabelTransform);
        if (double.IsFinite(parameters.MinPrediction))
        {
            value = $"greatest({value}, {Sql.Number(parameters.MinPrediction)})";
        }

        if (double.IsFinite(parameters.MaxPrediction))
        {
            value = $"least({value}, {Sql.Number(parameters.MaxPrediction)})";
        }

        // Spark takes NaN for the greatest number, which a bound would turn into an answer.
        string answer = scope.Pipeline.Compute("answer", $"CASE WHEN isnan({score}) THEN {score} ELSE {value} END");

        // Whoever loads the export takes its last model for the one that predicts, so a line that changes nothing ends it.
        string vector = scope.Pipeline.Assemble([answer], scope.Pipeline.NewName("answers"));
        scope.AddPredictor(SparkStages.Linear([1], intercept: 0), vector, prediction);
    }

    private static string InOwnUnit(string score, LabelTransform transform) => transform switch
    {
        LabelTransform.None => score,
        LabelTransform.Log1p => Capped($"expm1({score})"),
        LabelTransform.Log => Capped($"exp({score})"),
        LabelTransform.Sqrt => Capped($"pow(greatest({score}, 0D), 2D)"),
        _ => throw new ArgumentOutOfRangeException(nameof(transform)),
    };

    private static string Capped(string value) => $"least({value}, {Sql.Number(NeighborIndex.MaxMagnitude)})";
}
