using System.Runtime.CompilerServices;

namespace SparkMl;

/// <summary>Finds the splits of nodes, in a process that searches all their features.</summary>
internal class SplitSearch(TreeProblem problem, ITreeRows rows, Cpu cpu)
{
    /// <summary>Searches a node that has just got its histogram, which it keeps only if that has a further use.</summary>
    [MethodImpl(Simd.Hot)]
    public void Start(GrowingNode node)
    {
        Search(node);
        if (!problem.KeepsHistograms)
        {
            node.ReleaseHistogram();
        }
    }

    /// <summary>Gives nodes whose search was started their final splits, or none.</summary>
    public void Settle(List<GrowingNode> nodes)
    {
        PickWinners(nodes);
        if (problem.HasRivals)
        {
            Contest(nodes);
        }
    }

    protected virtual void Search(GrowingNode node) => problem.Objective.Search(problem, node, SearchGoal.Split);

    /// <summary>Gives each node the best split of all features that have few categories or none.</summary>
    protected virtual void PickWinners(List<GrowingNode> nodes)
    {
    }

    /// <summary>Gives each node the rivals of all features.</summary>
    protected virtual void PoolRivals(List<GrowingNode> nodes)
    {
    }

    private void Contest(List<GrowingNode> nodes)
    {
        List<GrowingNode> measured = nodes.FindAll(node => node.Histogram is not null);
        cpu.For(measured.Count, i => problem.Objective.Search(problem, measured[i], SearchGoal.Rivals));
        PoolRivals(nodes);
        if (nodes.FindAll(node => node.Rivals is not null) is { Count: > 0 } contested)
        {
            ManyCategories.Judge(rows, contested);
        }
    }
}
