namespace SparkMl.Compare;

/// <summary>Names the boosting stages by text, since the commits that jobs are also built against do not have them.</summary>
internal static class BoostSpec
{
    /// <summary>The stage, with its defaults for all that is not set.</summary>
    /// <param name="hasClasses">Whether it is the classifier.</param>
    /// <param name="settings">Lists of <c>key=value</c>, as in a spec. Later ones override earlier ones.</param>
    public static Estimator Create(bool hasClasses, params string[] settings)
    {
        IEnumerable<string> pairs = settings.SelectMany(list => list.Split(',', StringSplitOptions.RemoveEmptyEntries));
        IEnumerable<string> latest = pairs.Reverse().DistinctBy(pair => pair.Split('=')[0], StringComparer.OrdinalIgnoreCase);
        return StageSpec.Parse($"{(hasClasses ? "boost" : "boost-regressor")}:{string.Join(',', latest)}");
    }
}
