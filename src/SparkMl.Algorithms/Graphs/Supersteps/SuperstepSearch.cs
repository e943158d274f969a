namespace SparkMl;

/// <summary>Searches a frame of edges on any engine. The edges stay on the workers, and only the nodes' results come back.</summary>
internal sealed class SuperstepSearch(ISession session, Broadcast<RegionPlan> plan, bool negative)
{
    // Over negative weights a path may change regions at every edge, and each change takes a superstep that improves all nodes beyond
    // it again. One region has no such limit, and holds this many edges in about a gigabyte.
    private const long MostNegativeEdgesInOneRegion = 1 << 24;

    /// <param name="edges">The start, the end and perhaps the weight of each edge.</param>
    /// <param name="settings">The sources, and how to take the edges.</param>
    /// <param name="job">Where it runs.</param>
    /// <param name="mostInOneRegion">Up to how many edges a graph with negative weights is left undivided.</param>
    public static ShortestPathTree Run(Frame edges, ShortestPaths settings, Job job, long mostInOneRegion = MostNegativeEdgesInOneRegion)
    {
        int regions = job.Engine.Threads;
        Frame shares = edges.Repartition(regions, job);
        using ISession session = job.Engine.Open(shares, job with { Progress = null }, keepPartitions: false);
        List<Offers> samples = [];
        session.Run(new SampleEdgesTask(settings.ExactNames), samples.Add);
        NodeId[] ids = [.. samples.SelectMany(sample => sample.Nodes.Items()).Order()];
        NodeId[] borders = ids.Length > 0
            ? [.. Enumerable.Range(1, regions - 1).Select(region => ids[(long)region * ids.Length / regions]).Distinct()]
            : throw FeatureValues.NoRows();

        bool negative = samples.Any(sample => sample.Values.Any(least => least < 0));
        bool isUndivided = negative && shares.Count(job) <= mostInOneRegion;
        var plan = new RegionPlan(NodeTable.Of(isUndivided ? [] : borders), IdList.Of(settings.Sources), settings.Undirected, negative);
        return new SuperstepSearch(session, session.Broadcast(plan), negative).Search(settings.Sources, job);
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
internal sealed partial class SampleEdgesTask(bool exactNames) : IPartitionTask<Offers>
{
    private const int Samples = 256;

    public Offers Run(Partition partition, TaskContext context)
    {
        var edges = EdgeBlock.Of(partition, exactNames);
        var sample = new Offers();
        context.State(() => new Stack<EdgeBlock>()).Push(edges);
        double least = edges.Weights?.ToArray().Min() ?? 1;
        for (long i = 0; i < Samples && edges.Count > 0; i++)
        {
            sample.Add(edges.From[(int)(i * edges.Count / Samples)], least);
        }

        return sample;
    }
}
