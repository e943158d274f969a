using SparkMl.Execution;

namespace SparkMl;

public sealed partial class Frame
{
    // A tally that has joined groups still has more cells than this.
    private const int MaxGroupParts = 10_000;
    private const int MostBalancedClasses = 32;

    /// <summary>Deals whole groups to several frames, whose sizes follow the weights as far as the groups allow.</summary>
    /// <param name="weights">One for each frame. A frame with a weight above 0 is never empty.</param>
    /// <param name="column">Rows with equal values in it are a group, and so are those without one.</param>
    /// <param name="seed">Decides the draw, together with the groups' values and sizes.</param>
    /// <param name="stratifyBy">A column of classes, each of which should be split by the same weights.</param>
    /// <param name="job">Where the groups are counted.</param>
    /// <exception cref="BadDataException">There are too few groups.</exception>
    public Frame[] GroupSplit(IReadOnlyList<double> weights, string column, long seed = 0, string? stratifyBy = null, Job? job = null)
    {
        var key = new SplitKey(Schema[column].Name, seed);
        (long[] starts, int[] parts) = DealGroups(key, PositiveShares(weights), "parts", stratifyBy, job ?? Job.Default);
        return WithEmptyParts(weights, key, part => Groups(key, starts, cell => parts[cell] == part));
    }

    /// <summary>Deals whole groups into parts that are as equal as they allow, and pairs each part with all the other rows.</summary>
    /// <param name="folds">The number of parts. None is empty.</param>
    /// <param name="column">Rows with equal values in it are a group, and so are those without one.</param>
    /// <param name="seed">Decides the draw, together with the groups' values and sizes.</param>
    /// <param name="stratifyBy">A column of classes, each of which should be dealt equally.</param>
    /// <param name="job">Where the groups are counted.</param>
    /// <exception cref="BadDataException">There are too few groups.</exception>
    public Fold[] GroupKFold(int folds, string column, long seed = 0, string? stratifyBy = null, Job? job = null)
    {
        var key = new SplitKey(Schema[column].Name, seed);
        (long[] starts, int[] parts) = DealGroups(key, EqualWeights(folds), "folds", stratifyBy, job ?? Job.Default);
        Fold Holding(int part) => new(Groups(key, starts, cell => parts[cell] != part), Groups(key, starts, cell => parts[cell] == part));
        return [.. Enumerable.Range(0, folds).Select(Holding)];
    }

    private (long[] Starts, int[] Parts) DealGroups(SplitKey key, double[] weights, string noun, string? stratifyBy, Job job)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(weights.Length, MaxGroupParts, noun);
        Strata? strata = stratifyBy is null ? null : Stratify(stratifyBy, job);
        string[] classes = strata is null
            ? []
            : [.. strata.Groups.OrderBy(one => (-strata.Totals[one.Value], one.Value)).Take(MostBalancedClasses).Select(one => one.Key)];
        Frame read = Select(new[] { key.Column, strata?.Column }.OfType<string>().Distinct());
        KeyTally? groups = job.Aggregate(read, new GroupTallyTask(key, strata?.Column, classes));
        if (groups is null || groups.Starts.Length < weights.Length)
        {
            throw new BadDataException(
                $"{Display.Count(weights.Length)} {noun} need as many groups, but column {Display.Quote(key.Column)} has " +
                $"{Display.Count(groups?.Starts.Length ?? 0)}.");
        }

        return (groups.Starts, GroupDealer.Deal(groups, weights));
    }

    private Frame Groups(SplitKey key, long[] starts, Func<int, bool> keepsCell)
    {
        bool IsBorder(int cell) => keepsCell(cell) != (cell > 0 && keepsCell(cell - 1));
        return new Frame(new KeyRangePlan(Plan, key, [.. starts.Where((_, cell) => IsBorder(cell))]));
    }
}
