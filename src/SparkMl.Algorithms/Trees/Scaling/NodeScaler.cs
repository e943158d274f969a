using System.Runtime.CompilerServices;

namespace SparkMl;

/// <summary>Chooses the scale of a tree's root from its rows, and a new one for each node that its parent's would blur.</summary>
/// <remarks>All decisions follow from exact sums and extremes, so they are the same wherever the rows are.</remarks>
internal sealed class NodeScaler(TreeProblem problem, ITreeRows rows)
{
    // Below these shares of the reach and of the weight that a scale was chosen for, too few digits are left.
    private const double FaintValue = 1.0 / (1 << 14);
    private const double FaintWeight = 1.0 / (1 << 20);

    // A scale that is not so many times finer reveals no split where the old one found none.
    private const double MuchFiner = 1 << 7;

    // A lighter row counts as this share of its node's heaviest, so that it still guides splits until the two are parted.
    private const double LightestShare = 1.0 / (1L << 40);

    public List<GrowingNode> Roots(int firstTree, int count)
    {
        List<GrowingNode> roots = [];
        for (int tree = firstTree; tree < firstTree + count; tree++)
        {
            roots.Add(new GrowingNode(tree, 0, GrowingNode.RootKey, new double[problem.Shape.Lanes], NodeScale.Unit));
        }

        List<GrowingNode> unpacked = problem.PacksRows ? RootPacking.Pack(problem, rows, roots) : roots;
        if (problem.OnlyCounts)
        {
            // Counts need no scale.
            double[][] totals = rows.Sum(roots, (own, i) => own.Draw(roots[i]).Sum(roots[i], new TallyPass()));
            SetTotals(roots, totals);
        }
        else if (unpacked.Count > 0)
        {
            Rescale(unpacked, rows.Bound(unpacked, (own, i) => own.Draw(unpacked[i]).Load(unpacked[i])));
        }

        return roots;
    }

    /// <summary>Whether the value of a node that will not be searched for a split would be imprecise.</summary>
    [MethodImpl(Simd.Hot)]
    public bool BlursLeaf(GrowingNode node) => IsLight(node) || (!problem.ByClass && IsFaint(node, node.Totals[0] / node.Totals[1]));

    /// <summary>Whether the search of a node may have missed something, or its result be imprecise.</summary>
    [MethodImpl(Simd.Hot)]
    public bool BlursSearch(GrowingNode node)
    {
        if (node.HasOwnScale || problem.ByClass)
        {
            return !node.HasOwnScale && IsLight(node);
        }

        double[] totals = node.Totals;
        double contrast = node.Split?.LeftTotals is { } left ? (left[0] / left[1]) - ((totals[0] - left[0]) / (totals[1] - left[1])) : 0;

        // Gradients have no origin to move, so only small ones gain by a new scale.
        return IsLight(node) || (IsFaint(node, contrast) && (problem.SumsLabels || IsFaint(node, totals[0] / totals[1])));
    }

    /// <summary>Gives nodes scales and totals of their own, which outdate their histograms.</summary>
    /// <returns>Those that are worth searching again.</returns>
    public List<GrowingNode> Rescale(List<GrowingNode> nodes) => Rescale(nodes, rows.Bound(nodes, (own, i) => own.Load(nodes[i])));

    private static void SetTotals(List<GrowingNode> nodes, double[][] totals)
    {
        for (int i = 0; i < nodes.Count; i++)
        {
            nodes[i].Totals = totals[i];
        }
    }

    [MethodImpl(Simd.Hot)]
    private List<GrowingNode> Rescale(List<GrowingNode> nodes, RowExtremes[] found)
    {
        List<GrowingNode> rounded = [];
        List<RowTerms> terms = [];
        for (int i = 0; i < nodes.Count; i++)
        {
            GrowingNode node = nodes[i];
            RowExtremes extremes = found[i];
            node.HasOwnScale = true;
            node.IsPure = extremes.Rows == 0 || (problem.SumsLabels && extremes.LeastValue == extremes.GreatestValue);
            node.ReleaseHistogram();
            if (node.IsPure)
            {
                node.Split = null;

                // Adding 0 makes a zero positive, whichever sign came first.
                node.Label = extremes.LeastValue + 0.0;
            }

            // Rows that all have one label need new sums only if their weight is not known.
            if (extremes.Rows > 0 && (!node.IsPure || node.Depth == 0 || IsLight(node)))
            {
                rounded.Add(node);
                terms.Add(RoughTerms(extremes));
            }
        }

        return rounded.Count == 0 ? rounded : Quantize(rounded, terms);
    }

    [MethodImpl(Simd.Inline)]
    private static bool IsFaint(GrowingNode node, double mean) => Math.Abs(mean) * node.Scale.Weights < FaintValue * node.Scale.Values;

    [MethodImpl(Simd.Inline)]
    private bool IsLight(GrowingNode node) =>
        !problem.HasWholeWeights && problem.Damping(node.Scale).Divisor(problem.WeightOf(node.Totals)) < FaintWeight * node.Scale.Weights;

    // Steps that would do even if every row were as large and as heavy as any.
    private RowTerms RoughTerms(RowExtremes extremes)
    {
        // Counting from the label nearest to 0 loses no digits far from 0, and leaves labels around 0 as they are.
        double origin = problem.SumsLabels ? Math.Clamp(0, extremes.LeastValue, extremes.GreatestValue) : 0;
        double weight = extremes.Rows * extremes.GreatestWeight;
        return new RowTerms(
            origin,
            LightestShare * extremes.GreatestWeight,
            1 / NodeScale.StepFor(weight * Math.Max(extremes.GreatestValue - origin, origin - extremes.LeastValue)),
            1 / NodeScale.StepFor(weight * extremes.GreatestCurvature));
    }

    private List<GrowingNode> Quantize(List<GrowingNode> nodes, List<RowTerms> roughTerms)
    {
        List<GrowingNode> sharper = [];
        List<IRowPass> passes = [];
        double[][] sizes = rows.Sum(nodes, roughTerms.ConvertAll<IRowPass>(terms => new MagnitudePass(terms)));
        for (int i = 0; i < nodes.Count; i++)
        {
            GrowingNode node = nodes[i];
            RowTerms rough = roughTerms[i];
            NodeScale scale = ScaleFor(rough.Origin, sizes[i][0] / rough.ValuesPerUnit, sizes[i][1] / rough.WeightsPerUnit);
            if (!node.IsPure && (node.Split is not null || IsLight(node) || MuchFiner * scale.Reach < node.Scale.Reach))
            {
                sharper.Add(node);
            }

            node.Scale = scale;
            passes.Add(new QuantizePass(rough with { ValuesPerUnit = 1 / scale.ValueStep, WeightsPerUnit = 1 / scale.WeightStep }));
        }

        SetTotals(nodes, rows.Sum(nodes, passes));
        if (problem.RegularisesCategories)
        {
            DispersionPass.Apply(rows, nodes);
        }

        return sharper;
    }

    private NodeScale ScaleFor(double origin, double values, double weights)
    {
        double weightStep = problem.HasWholeWeights ? 1 : NodeScale.StepFor(weights);
        double valueStep = problem.ByClass ? weightStep : NodeScale.StepFor(values);
        return new NodeScale(origin, valueStep, weightStep, values / valueStep, weights / weightStep);
    }
}
