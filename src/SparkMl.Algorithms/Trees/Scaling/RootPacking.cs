namespace SparkMl;

/// <summary>Gives the roots of boosted trees rows with 16-bit gradients, which are divided and summed several times as fast.</summary>
/// <remarks>A tree whose rows are too unlike for that, as beside a sentinel label, is left to the <see cref="NodeScaler" />.</remarks>
internal static class RootPacking
{
    /// <summary>Rows whose class is all but certain are thinned out, so that those kept count this much, a 256th of the largest.</summary>
    public const int LeastClassSteps = 128;

    // At most this share of a quantity's residuals may be faint.
    private const double MostFaint = 0.25;

    // Rows whose class is all but certain are faint, and no loss. It takes very heavy rows to blur the others.
    private const double HeaviestClassRow = 128;

    // What the luck of rounding can make a split gain, for rows that weigh one step each.
    private const double GainOfLuck = 16;

    /// <returns>The roots that it left.</returns>
    public static List<GrowingNode> Pack(TreeProblem problem, ITreeRows rows, List<GrowingNode> roots)
    {
        RowExtremes[] extremes = rows.Bound(roots, (own, _) => own.WeightedExtremes);
        List<GrowingNode> packed = [];
        for (int i = 0; i < roots.Count; i++)
        {
            double valueStep = extremes[i].GreatestValue == 0 ? 1 : extremes[i].GreatestValue / RowPacking.MostSteps;
            double weightStep = problem.HasWholeWeights ? 1 : extremes[i].GreatestCurvature / RowPacking.MostSteps;
            double heaviest = Math.Max(extremes[i].GreatestValue, extremes[i].GreatestCurvature);
            bool blursClasses = problem.Classes is not null && heaviest > HeaviestClassRow;
            if (double.IsNormal(valueStep) && double.IsNormal(weightStep) && !blursClasses)
            {
                // Without sizes, no node below it counts as blurred.
                roots[i].Scale = new NodeScale(0, valueStep, weightStep, 0, 0);
                packed.Add(roots[i]);
            }
        }

        double[][] totals = packed.Count == 0 ? [] : rows.Sum(packed, (own, i) => own.Pack(packed[i]));
        for (int i = 0; i < packed.Count; i++)
        {
            GrowingNode root = packed[i];
            double trainingRows = extremes[roots.IndexOf(root)].Rows;
            root.HasOwnScale = problem.Classes is not null || totals[i][2] <= MostFaint * problem.RowShare * trainingRows;
            root.Totals = root.HasOwnScale ? totals[i][..2] : root.Totals;
            root.Scale = root.HasOwnScale
                ? root.Scale with { Noise = GainOfLuck * trainingRows / (totals[i][1] + 1), Dispersion = totals[i][3] / (totals[i][1] + 1) }
                : NodeScale.Unit;
        }

        return roots.FindAll(root => !root.HasOwnScale);
    }
}
