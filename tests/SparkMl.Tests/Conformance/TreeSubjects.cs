namespace SparkMl.Tests;

/// <summary>The tree estimators among the <see cref="Subjects" />.</summary>
internal static class TreeSubjects
{
    public static readonly Dictionary<string, Subject> All = [];
}
