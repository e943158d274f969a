namespace SparkMl.EndToEnd.Tests;

/// <summary>The sample that is no part of the solution, and that the manual's page on extending walks through.</summary>
internal static class OutsideSample
{
    public static string Folder => Path.Combine(Shell.Repository, "samples/outside/Centroids");

    public static string Classifier => Path.Combine(Folder, "NearestCentroid.cs");

    public static string Program => Path.Combine(Folder, "Program.cs");
}
