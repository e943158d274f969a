namespace SparkMl;

/// <summary>The column names that stages use unless told otherwise.</summary>
public static class ColumnNames
{
    /// <summary>The vector that models learn from.</summary>
    public const string Features = "features";

    /// <summary>What models learn to predict.</summary>
    public const string Label = "label";

    /// <summary>A model's answer, in the label's own terms.</summary>
    public const string Prediction = "prediction";

    /// <summary>A classifier's probability for each class, in ascending order of the labels.</summary>
    public const string Probability = "probability";
}
