using static SparkMl.Tests.ShortestPathTests;

namespace SparkMl.Tests;

/// <summary>A search that stops at a target, against the full one.</summary>
public class TargetTests
{
    [Theory]
    [MemberData(nameof(WeightingNames), MemberType = typeof(ShortestPathTests))]
    public void Every_target_gets_the_distance_and_path_of_the_full_search(string weighting)
    {
        for (int seed = 0; seed < 8; seed++)
        {
            var random = new Random(seed);
            int nodes = seed == 0 ? 4000 : random.Next(2, 80);
            (NodeId From, NodeId To, double Weight)[] edges = [.. Enumerable.Range(0, nodes * (seed == 0 ? 6 : 1 + (seed % 4)))
                .Select(_ => (From: random.Next(nodes), To: random.Next(nodes)))
                .Select(edge => ((NodeId)edge.From, (NodeId)edge.To, Weightings[weighting](random, edge.From, edge.To)))];
            NodeId[] sources = [.. edges.Take(1 + (seed % 2)).Select(edge => edge.From)];
            var graph = Graph.FromEdges(edges);
            ShortestPathTree full = graph.ShortestPaths(sources);
            Job job = Make.On(1 + ((seed + 2) % 3));

            foreach (NodeId target in full.Nodes.Take(seed == 0 ? 12 : nodes))
            {
                ShortestPath path = graph.ShortestPath(sources, target, job);

                Assert.Equal(full.DistanceTo(target), path.Distance);
                Assert.Equal(full.PathTo(target), path.Nodes);
                Assert.Equal(path.Nodes.Select(full.DistanceTo), path.Distances.ToArray());
            }
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2.5)]
    public void A_near_target_leaves_the_far_nodes_alone(double weight)
    {
        var line = Graph.FromEdges(Enumerable.Range(0, 5000).Select(node => ((NodeId)node, (NodeId)(node + 1), weight)), undirected: true);

        ShortestPath path = line.ShortestPath(100, 103);

        path.ToFrame(withPredecessors: true).ToNumbers("predecessor").Should().Equal(100, 100, 101, 102);
        path.Distance.Should().Be(3 * weight);
        path.Reached.Should().BeInRange(7, 12);
    }

    [Fact]
    public void A_graph_knows_its_nodes_of_every_kind()
    {
        var graph = Graph.FromEdges([(7, long.MaxValue), ("007", "Zug"), (NodeId.Exact("1.0"), long.MinValue)]);

        new NodeId[] { 7, "7", "7.0", long.MaxValue, long.MinValue, "007", "Zug", "1.0" }.Should().OnlyContain(id => graph.HasNode(id));
        new NodeId[] { 0, 1, 8, long.MaxValue - 1, "07", "zug", "", NodeId.Exact("7.0") }.Should().NotContain(id => graph.HasNode(id));
        graph.ShortestPath(7, long.MaxValue).ToFrame().ToTexts("node").Should().Equal("7", "9223372036854775807");
    }

    [Fact]
    public void A_target_that_is_cut_off_has_no_path_and_an_unknown_one_is_an_error()
    {
        var graph = Graph.FromEdges([("a", "b")]);

        ShortestPath none = graph.ShortestPath("b", "a");

        (none.Distance, none.Nodes.Count, none.ToFrame().Count()).Should().Be((double.PositiveInfinity, 0, 0L));
        graph.Invoking(it => it.ShortestPath("a", "c")).Should().Throw<BadDataException>()
            .WithMessage("The target 'c' is not a node of the graph.");
    }
}
