namespace SparkMl;

/// <summary>Finds a model's answers among the columns that it wrote, whatever they are called.</summary>
public static class PredictionFields
{
    /// <summary>The last model's prediction, else a column named <c>prediction</c>, else null.</summary>
    public static Field? FindPrediction(this Schema schema) =>
        schema.LastOrDefault(field => field.Target is not null && field.Kind != ColumnKind.Vector) ?? schema.Find(ColumnNames.Prediction);

    /// <summary>The probabilities that belong to the last model's prediction, or null.</summary>
    public static Field? FindProbability(this Schema schema) => schema.FindPrediction()?.Classes is { } classes
        ? schema.LastOrDefault(field => field is { Kind: ColumnKind.Vector, Target: not null } && field.Classes?.Names.SequenceEqual(classes.Names) == true)
        : null;
}
