using SparkMl.Persistence;

namespace SparkMl.Testing.Fixtures;

/// <summary>The estimator under test, with the steps that most checks share.</summary>
internal sealed record Subject(Estimator Estimator, Registry Registry)
{
    /// <summary>A job that the process's own default neither redirects nor hears.</summary>
    public static Job Quiet => new() { Engine = LocalEngine.Default, Warn = null };

    /// <summary>The rows of every check that needs none of its own.</summary>
    public static Frame Data => SuiteData.Separated().ToFrame();

    public Transformer Fit(Frame data, Job? job = null) => Estimator.Fit(data, job ?? Quiet);

    /// <summary>Fits on some rows, and scores others.</summary>
    public Answers Answer(IEnumerable<Example> training, IEnumerable<Example> scored) =>
        Answers.Of(Fit(training.ToFrame(partitions: 3)), scored.ToFrame(partitions: 3));

    public T Reload<T>(T value)
        where T : class, ISaveable => Archive.Read<T>(new MemoryStream(SavedForm.Bytes(value)), Registry, "What was saved");
}
