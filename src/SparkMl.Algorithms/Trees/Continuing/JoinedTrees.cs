namespace SparkMl;

/// <summary>Makes one ensemble of boosted trees and of those that were grown after them.</summary>
internal static class JoinedTrees
{
    public static TreeEnsemble Of(TreeEnsemble earlier, TreeEnsemble further)
    {
        BoostingHistory history = earlier.History.FollowedBy(further.History, earlier.Rounds, further.Rounds);
        return further.Rounds == 0
            ? new(earlier.Features, earlier.Forest, earlier.BaseScores, earlier.Importances, history)
            : new(earlier.Features, Join(earlier.Forest, further.Forest), earlier.BaseScores, Blend(earlier, further), history);
    }

    private static FlatForest Join(FlatForest first, FlatForest second)
    {
        FlatNode Moved(FlatNode node) => node with
        {
            Left = node.Left + first.Nodes.Length,
            Threshold = (node.Test & FlatNode.ByCategory) == 0
                ? node.Threshold
                : FlatNode.PackSet(node.Set.Word + first.Sets.Length, node.Set.Count),
        };

        return new FlatForest(
            [.. first.Nodes, .. second.Nodes.Select(Moved)],
            [.. first.Roots, .. second.Roots.Select(root => root + first.Nodes.Length)],
            [.. first.Leaves, .. second.Leaves.Select(leaf => leaf < 0 ? leaf : leaf + first.Values.Length)],
            [.. first.Values, .. second.Values],
            [.. first.Sets, .. second.Sets],
            first.LeafWidth)
        {
            // A model has a cover for every leaf, or for none.
            Covers = first.Covers.Length == first.Values.Length ? [.. first.Covers, .. second.Covers] : [],
        };
    }

    // Each part counts by what it gained. Where a model does not tell that, it counts by its rounds.
    private static Importances Blend(TreeEnsemble earlier, TreeEnsemble further)
    {
        if (earlier.Importances.Positions.Length == 0 || further.Importances.Positions.Length == 0)
        {
            return earlier.Importances.Positions.Length == 0 ? further.Importances : earlier.Importances;
        }

        double ratio = further.History.LogGain - earlier.History.LogGain is { } difference
            ? double.Exp2(difference)
            : (double)further.Rounds / earlier.Rounds;
        SortedDictionary<int, double> shares = [];
        Add(shares, earlier.Importances, 1 / (1 + ratio));
        Add(shares, further.Importances, 1 / (1 + (1 / ratio)));
        return new Importances([.. shares.Keys], [.. shares.Values]);
    }

    private static void Add(SortedDictionary<int, double> shares, Importances part, double weight)
    {
        foreach ((int position, double share) in part.Positions.Zip(part.Shares))
        {
            shares[position] = shares.GetValueOrDefault(position) + (weight * share);
        }
    }
}
