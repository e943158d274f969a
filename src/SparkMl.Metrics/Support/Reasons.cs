namespace SparkMl.Metrics;

/// <summary>Says why scores are undefined.</summary>
internal static class Reasons
{
    public const string NoRows = "there are no rows";

    /// <summary>The reason for each score that is NaN, by the score's name.</summary>
    public static IReadOnlyDictionary<string, string> For(params ReadOnlySpan<(string Name, double Value, string Reason)> scores)
    {
        OrderedDictionary<string, string> reasons = [];
        foreach ((string name, double value, string reason) in scores)
        {
            if (double.IsNaN(value))
            {
                reasons.Add(name, reason);
            }
        }

        return reasons;
    }
}
