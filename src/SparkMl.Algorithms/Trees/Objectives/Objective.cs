using System.Runtime.CompilerServices;

namespace SparkMl;

/// <summary>What a tree's splits improve, and what its leaves then hold.</summary>
internal abstract class Objective : ISaveable
{
    /// <summary>Searches a node that has its histogram.</summary>
    public abstract void Search(TreeProblem problem, GrowingNode node, SearchGoal goal);

    public abstract void WriteLeaf(TreeProblem problem, GrowingNode leaf, Span<double> values);

    public abstract void Save(StateWriter state);

    [MethodImpl(Simd.Inline)]
    protected static void Search<TImpurity>(TreeProblem problem, GrowingNode node, SearchGoal goal, TImpurity impurity)
        where TImpurity : struct, IImpurity
    {
        if (problem.Shape is { Lanes: 2, Sums: 2 })
        {
            SplitFinder<TImpurity, TwoSums>.Search(problem, node, impurity, goal);
        }
        else
        {
            SplitFinder<TImpurity, AnySums>.Search(problem, node, impurity, goal);
        }
    }
}

/// <summary>Bins hold a weight per class, and leaves the classes' shares.</summary>
internal abstract class ClassObjective : Objective
{
    [MethodImpl(Simd.Hot)]
    public override void WriteLeaf(TreeProblem problem, GrowingNode leaf, Span<double> values)
    {
        leaf.Totals.AsSpan(0, values.Length).CopyTo(values);
        Activations.ToShares(values);
    }
}

internal sealed partial class GiniObjective : ClassObjective
{
    [MethodImpl(Simd.Hot)]
    public override void Search(TreeProblem problem, GrowingNode node, SearchGoal goal) =>
        Search(problem, node, goal, new GiniImpurity(problem.WeightOf(node.Totals)));
}

internal sealed partial class EntropyObjective : ClassObjective
{
    [MethodImpl(Simd.Hot)]
    public override void Search(TreeProblem problem, GrowingNode node, SearchGoal goal) =>
        Search(problem, node, goal, new EntropyImpurity(node.Totals.AsSpan(0, problem.LeafWidth)));
}

/// <summary>Bins hold labels and weights, and leaves the mean label.</summary>
internal sealed partial class VarianceObjective : Objective
{
    [MethodImpl(Simd.Hot)]
    public override void Search(TreeProblem problem, GrowingNode node, SearchGoal goal) =>
        Search(problem, node, goal, new SquaredImpurity(node.Totals[0], node.Totals[1]));

    [MethodImpl(Simd.Hot)]
    public override void WriteLeaf(TreeProblem problem, GrowingNode leaf, Span<double> values) =>
        values[0] = leaf.IsPure ? leaf.Label : leaf.Scale.Origin + LeafRule.NewtonStep(problem, leaf);
}

/// <summary>Bins hold the negative gradients and the curvatures of a loss, and leaves a Newton step.</summary>
internal sealed partial class BoostingObjective(ILoss loss) : Objective
{
    public ILoss Loss => loss;

    [MethodImpl(Simd.Hot)]
    public override void Search(TreeProblem problem, GrowingNode node, SearchGoal goal)
    {
        Damping damping = problem.Damping(node.Scale);
        if (problem.Alpha > 0 || problem.Directions.Length > 0)
        {
            Search(problem, node, goal, new LeafRule(problem, node));
        }
        else if (damping is { Penalty: 0, Least: 0 })
        {
            Search(problem, node, goal, new SquaredImpurity(node.Totals[0], node.Totals[1]));
        }
        else
        {
            Search(problem, node, goal, new DampedImpurity(node.Totals[0], node.Totals[1], damping));
        }
    }

    [MethodImpl(Simd.Hot)]
    public override void WriteLeaf(TreeProblem problem, GrowingNode leaf, Span<double> values)
    {
        double step = leaf.Step ?? leaf.Range.Clamp(LeafRule.NewtonStep(problem, leaf));
        values[0] = Math.Clamp(problem.StepSize * step, -loss.LongestStep, loss.LongestStep);
    }
}
