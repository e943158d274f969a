namespace SparkMl;

/// <summary>A model's size is its classes times its features. Where features take long to read, the classes are counted first.</summary>
internal static class WideExamples
{
    private const int LeastWidth = 10_000;

    /// <summary>The classes, from the labels alone; null if the features are so few that the first pass will tell soon enough.</summary>
    public static ClassList? PeekClasses(Frame examples, Job job) =>
        examples.Schema[0].Width >= LeastWidth ? ClassesTask.Run(examples, examples.Schema[1].Name, job with { Progress = null }) : null;
}
