using System.Runtime.CompilerServices;

namespace SparkMl;

/// <summary>The supersteps of a search, in their order.</summary>
internal enum Superstep
{
    /// <summary>Send each edge to the region of its start, and name its end to that node's region.</summary>
    Deal,

    /// <summary>Build the adjacency, and report the sources that are here.</summary>
    Build,

    /// <summary>Take offers, relax, and send the improvements. This one repeats.</summary>
    Relax,

    /// <summary>Ask for the final distances of the other regions' nodes.</summary>
    Ask,

    /// <summary>Answer those questions.</summary>
    Answer,

    /// <summary>Take the answers, and start counting edges.</summary>
    CountHops,

    /// <summary>Take offers, and report distances and parents.</summary>
    Report,
}

/// <summary>One superstep on one region. The adjacency stays in the region's state.</summary>
internal sealed partial class RegionTask(Broadcast<RegionPlan> handle, Superstep step) : IPartitionTask<Offers>
{
    public Offers Run(Partition partition, TaskContext context)
    {
        RegionPlan plan = context.Open(handle);
        if (step == Superstep.Deal)
        {
            Deal(context.State(() => new Stack<EdgeBlock>()).Pop(), plan, context);
            context.Release<Stack<EdgeBlock>>();
            return new Offers();
        }

        Region region = context.State(() => Build(plan, context), Region.Restore);
        return step switch
        {
            Superstep.Build => region.Describe(Start(region, plan, _ => true)),
            Superstep.Ask => Ask(region, plan, context),
            Superstep.Answer => Answer(region, context),
            Superstep.CountHops => CountHops(region, plan, context),
            _ => Relax(region, plan, context),
        };
    }

    public bool NeedsRows(TaskContext context) => false;

    [MethodImpl(Simd.Hot)]
    private static void Deal(EdgeBlock edges, RegionPlan plan, TaskContext context)
    {
        EdgeBlock[] shares = [.. Enumerable.Range(0, plan.Borders.Count + 1).Select(_ => new EdgeBlock())];
        for (int i = 0; i < edges.Count; i++)
        {
            NodeId from = edges.From[i];
            NodeId to = edges.To[i];
            double weight = edges.Weights?[i] ?? 1;
            EdgeBlock atStart = shares[plan.RegionOf(from)];
            EdgeBlock atEnd = shares[plan.RegionOf(to)];
            atStart.Add(from, to, weight);
            if (plan.Undirected)
            {
                atEnd.Add(to, from, weight);
            }
            else if (atEnd != atStart)
            {
                atEnd.LoneNodes.Add(to);
            }
        }

        foreach ((int region, EdgeBlock share) in shares.Index())
        {
            context.Send(region, share.Seal());
        }
    }

    private static Region Build(RegionPlan plan, TaskContext context)
    {
        (NodeTable nodes, Adjacency graph, _) =
            Adjacency.Build([.. context.Inbox.Cast<EdgeBlock>()], false, context.Cpu, withIncoming: false);
        return new Region(nodes, graph, plan.Owned(context.PartitionIndex, nodes), plan.Negative);
    }

    private static int[] Start(Region region, RegionPlan plan, Func<double, bool> acceptsDistance)
    {
        int[] sources = [.. plan.Sources.Items().Select(region.Nodes.Search).Where(
            node => region.Owns(node) && acceptsDistance(region.Distances[node]))];
        Array.ForEach(sources, region.StartFrom);
        return sources;
    }

    private static Offers Ask(Region region, RegionPlan plan, TaskContext context)
    {
        IEnumerable<NodeId> others = Enumerable.Range(0, region.Nodes.Count)
            .Where(node => !region.Owns(node))
            .Select(node => region.Nodes[node]);
        foreach (IGrouping<int, NodeId> owner in others.GroupBy(plan.RegionOf))
        {
            var question = new Offers { Sender = context.PartitionIndex };
            foreach (NodeId node in owner)
            {
                question.Nodes.Add(node);
            }

            context.Send(owner.Key, question);
        }

        return new Offers();
    }

    private static Offers Answer(Region region, TaskContext context)
    {
        foreach (Offers question in context.Inbox.Cast<Offers>())
        {
            context.Send(question.Sender, region.Describe(question.Nodes.Items().Select(region.Nodes.Search)));
        }

        return new Offers();
    }

    private static Offers CountHops(Region region, RegionPlan plan, TaskContext context)
    {
        foreach (Offers answer in context.Inbox.Cast<Offers>())
        {
            for (int i = 0; i < answer.Nodes.Count; i++)
            {
                region.Distances[region.Nodes.Search(answer.Nodes[i])] = answer.Values[i];
            }
        }

        region.StartCountingHops();
        Start(region, plan, distance => Predecessors.IsRoot(distance, plan.Sources.Items().Distinct().Count()));
        return new Offers();
    }

    private Offers Relax(Region region, RegionPlan plan, TaskContext context)
    {
        foreach (Offers offers in context.Inbox.Cast<Offers>())
        {
            region.Receive(offers);
        }

        if (step == Superstep.Report)
        {
            return region.Report();
        }

        region.Relax(context.Cpu.Cancellation);
        int[] improved = region.TakeImproved();
        foreach (IGrouping<int, int> owner in improved.GroupBy(node => plan.RegionOf(region.Nodes[node])))
        {
            context.Send(owner.Key, region.Describe(owner));
        }

        return new Offers { IsBusy = improved.Length > 0 || region.HasWorkLeft };
    }
}
