namespace SparkMl;

/// <summary>Turns each label into a few numbers from -1 to 1, whose means tell categories apart.</summary>
/// <param name="Classes">How many classes there are, or 0 for a quantity.</param>
/// <param name="Centre">A quantity's median.</param>
/// <param name="Radius">Labels that lie farther from it, such as sentinels, count as lying this far.</param>
internal sealed record LabelTargets(int Classes, double Centre = 0, double Radius = 1)
{
    private const int MostTargets = 16;

    // The radius is so many times the distance within which this share of the labels lie.
    private const double RadiusInSpreads = 4;
    private const double ShareInSpread = 0.9;

    /// <summary>How many numbers a label becomes.</summary>
    public int Count => Classes <= 2 ? 1 : Math.Min(Classes, MostTargets);

    /// <summary>Those for a problem, from a sample of its examples.</summary>
    public static LabelTargets For(TreeProblem problem, Partition sample)
    {
        if (problem.Classes is { } classes)
        {
            return new LabelTargets(classes.Count);
        }

        double[] labels = problem.TargetsOf(sample);
        double median = new WeightedValues(labels, null).Median();
        double[] distances = [.. labels.Select(label => Math.Abs(label - median)).Where(distance => distance > 0).Order()];
        double spread = distances.Length > 0 ? distances[(int)(ShareInSpread * (distances.Length - 1))] : problem.LabelScale.Unit;
        return new LabelTargets(Classes: 0, median, RadiusInSpreads * spread);
    }

    /// <summary>One of the numbers of some labels, or of classes' positions.</summary>
    public double[] Of(double[] labels, int target) => Array.ConvertAll(labels, label => Of(label, target));

    // Where classes are too many for a number each, each number marks a random half of them.
    private double Of(double label, int target) => Classes switch
    {
        0 => Math.Clamp((label - Centre) / Radius, -1, 1),
        <= MostTargets => label == target ? 1 : 0,
        _ => RowRandom.Bits(target, (long)label) & 1,
    };
}
