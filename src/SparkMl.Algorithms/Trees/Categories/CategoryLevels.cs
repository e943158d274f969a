namespace SparkMl;

/// <summary>A quantity that is derived from the categories of a feature, in whole levels that are its bins.</summary>
/// <param name="Source">The feature.</param>
/// <param name="Levels">The level of each of its cells: by the other folds' rows, and in a group's last cell by all rows.</param>
internal sealed record CategoryLevels(WideFeature Source, byte[] Levels)
{
    private readonly CategorySet?[] _sets = new CategorySet?[FeatureBins.MaxBins + 1];

    public int Highest { get; } = Levels.Max();

    /// <summary>Rounds the value of each cell to a multiple of a step, which must leave no more levels than there are bins.</summary>
    public static CategoryLevels Round(WideFeature source, double[] values, double step)
    {
        double lowest = Math.Round(values.Min() / step);
        return new CategoryLevels(source, Array.ConvertAll(values, value => (byte)(Math.Round(value / step) - lowest)));
    }

    public FeatureBins ToBins() => new([.. Enumerable.Range(0, Highest).Select(level => level + 0.5)], Categories: 0, Commonest: 0);

    /// <summary>Adds the split that sends some of the lowest levels left to a model, as one by a set of categories.</summary>
    public void AddSplit(TreeModelBuilder model, BinSet lowest, double gain)
    {
        int limit = Math.Min(lowest.FirstAbsent, Highest + 1);
        bool GoesLeft(int group) => Levels[(group * WideFeature.CellsPerGroup) + WideFeature.Folds] < limit;

        _sets[limit] ??= new CategorySet([.. Enumerable.Range(0, Source.Categories).Select(GoesLeft)]);
        model.AddSplit(Source.Position, _sets[limit]!, missingGoesLeft: GoesLeft(Source.Categories), gain);
    }
}
