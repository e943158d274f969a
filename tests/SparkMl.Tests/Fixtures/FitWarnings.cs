namespace SparkMl.Tests;

/// <summary>Collects what fitting warns of.</summary>
internal static class FitWarnings
{
    public static List<string> WarningsOn(this IStage stage, Frame data)
    {
        List<string> warnings = [];
        stage.Fit(data, new Job { Warn = warnings.Add });
        return warnings;
    }
}
