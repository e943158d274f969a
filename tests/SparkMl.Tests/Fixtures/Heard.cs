namespace SparkMl.Tests;

/// <summary>Collects the warnings that some work gives.</summary>
internal static class Heard
{
    public static List<string> While(Action<Job> work, Job? job = null)
    {
        List<string> warnings = [];
        work((job ?? new Job()) with { Warn = warnings.Add });
        return warnings;
    }

    public static List<string> Fitting(IStage stage, Frame data) => While(job => stage.Fit(data, job));

    public static List<string> Scoring(Transformer model, Frame data, Job? job = null) =>
        While(listening => model.Transform(data).Collect(listening), job);
}
