using SparkMl.Execution;
using SparkMl.Persistence;

namespace SparkMl;

/// <summary>Searches a frame of edges on any engine. The edges stay on the workers, and only the nodes' results come back.</summary>
internal sealed class SuperstepSearch(ISession session, Broadcast<RegionPlan> plan, bool negative)
{
    /// <param name="edges">The start, the end and perhaps the weight of each edge.</param>
    /// <param name="sources">The nodes to search from.</param>
    /// <param name="undirected">Whether each edge also leads back.</param>
    /// <param name="job">Where it runs.</param>
    public static ShortestPathTree Run(Frame edges, IReadOnlyList<NodeId> sources, bool undirected, Job job)
    {
        int regions = job.Engine.Threads;
        using ISession session = job.Engine.Open(edges.Repartition(regions, job), job with { Progress = null }, keepPartitions: false);
        List<Offers> samples = [];
        session.Run(new SampleEdgesTask(), samples.Add);
        NodeId[] ids = [.. samples.SelectMany(sample => sample.Nodes.Items()).Order()];
        NodeId[] borders = ids.Length > 0
            ? [.. Enumerable.Range(1, regions - 1).Select(region => ids[(long)region * ids.Length / regions]).Distinct()]
            : throw FeatureValues.NoRows();

        bool negative = samples.Any(sample => sample.Values.Any(least => least < 0));
        var plan = new RegionPlan(NodeTable.Of(borders), IdList.Of(sources), undirected, negative);
        return new SuperstepSearch(session, session.Broadcast(plan), negative).Search(sources, job);
    }

    private ShortestPathTree Search(IReadOnlyList<NodeId> sources, Job job)
    {
        Step(Superstep.Deal);
        HashSet<NodeId> found = [.. Step(Superstep.Build).SelectMany(report => report.Nodes.Items())];
        if (sources.Where(source => !found.Contains(source)).ToArray() is [NodeId unknown, ..])
        {
            throw NodeTable.UnknownSource(unknown);
        }

        job.Report(1, 3);
        RelaxUntilQuiet(mayCycle: negative);
        job.Report(2, 3);
        Step(Superstep.Ask);
        Step(Superstep.Answer);
        Step(Superstep.CountHops);
        RelaxUntilQuiet(mayCycle: false);

        List<Offers> reports = Step(Superstep.Report);
        var nodes = NodeTable.Of([.. reports.SelectMany(report => report.Nodes.Items())]);
        double[] distances = [.. reports.SelectMany(report => report.Values)];
        NodeId[] parents = [.. reports.SelectMany(report => report.Parents.Items())];
        int[] Positions() => [.. parents.Select((parent, node) => distances[node] < double.PositiveInfinity ? nodes.Search(parent) : -1)];
        job.Report(3, 3);
        return new ShortestPathTree(nodes, distances, Positions);
    }

    private void RelaxUntilQuiet(bool mayCycle)
    {
        for (long superstep = 1; Step(Superstep.Relax).Exists(report => report.IsBusy); superstep++)
        {
            if (mayCycle && NegativeCycles.IsTimeToLook(superstep))
            {
                NegativeCycles.Check(Step(Superstep.Report), superstep);
            }
        }
    }

    private List<Offers> Step(Superstep step)
    {
        List<Offers> reports = [];
        session.Run(new RegionTask(plan, step), reports.Add);
        return reports;
    }
}

/// <summary>Checks a partition's edges and keeps them for dealing. Returns evenly spaced starts, each with the least weight.</summary>
internal sealed class SampleEdgesTask : IPartitionTask<Offers>
{
    private const int Samples = 256;

    public Offers Run(Partition partition, TaskContext context)
    {
        (EdgeBlock edges, Offers sample) = (EdgeBlock.Of(partition), new Offers());
        context.State(() => new Stack<EdgeBlock>()).Push(edges);
        double least = edges.Weights?.ToArray().Min() ?? 1;
        for (long i = 0; i < Samples && edges.Count > 0; i++)
        {
            sample.Add(edges.From[(int)(i * edges.Count / Samples)], least);
        }

        return sample;
    }

    public void Save(StateWriter state)
    {
    }
}
