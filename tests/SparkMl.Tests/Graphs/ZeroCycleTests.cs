namespace SparkMl.Tests;

public sealed class ZeroCycleTests
{
    // A weight is a cost of 0 or 1 plus a difference of heights, so many cycles weigh 0 and none less. Whole tenths are the oracle.
    [Theory]
    [InlineData(30)]
    [InlineData(700_000)]
    public void Decimal_weights_add_up_as_they_do_on_paper(int greatestHeight)
    {
        const int Nodes = 8;
        var random = new Random(greatestHeight);
        for (int trial = 0; trial < 500; trial++)
        {
            int[] heights = [.. Enumerable.Range(0, Nodes).Select(_ => random.Next(greatestHeight))];
            (int From, int To, int Tenths)[] edges = [.. Enumerable.Range(0, 3 * Nodes)
                .Select(edge => (From: edge % Nodes, To: edge < Nodes ? (edge + 1) % Nodes : random.Next(Nodes)))
                .Select(edge => (edge.From, edge.To, heights[edge.To] - heights[edge.From] + random.Next(2)))];

            ShortestPathTree tree =
                Graph.FromEdges(edges.Select(edge => ((NodeId)edge.From, (NodeId)edge.To, edge.Tenths / 10.0))).ShortestPaths(0);
            ShortestPathTree exact =
                Graph.FromEdges(edges.Select(edge => ((NodeId)edge.From, (NodeId)edge.To, (double)edge.Tenths))).ShortestPaths(0);

            tree.Distances.ToArray().Should().Equal(exact.Distances.ToArray().Select(tenths => tenths / 10));
            tree.Nodes.Select(tree.PredecessorOf).Should().Equal(exact.Nodes.Select(exact.PredecessorOf));
        }
    }
}
