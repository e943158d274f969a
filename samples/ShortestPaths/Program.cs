using System.Diagnostics;
using SparkMl;

if (args is not ([] or ["--edges", _] or ["--edges", _, "--source", _]))
{
    Console.Error.WriteLine("Usage: ShortestPaths [--edges FILE [--source ID]]");
    return 2;
}

try
{
    Graph graph = args.Length > 0 ? Graph.Read(args[1]) : Graph.FromEdges(MadeUpFollowers(200_000));
    NodeId[] sources = args switch
    {
        [] => [1],
        [.., "--source", string source] => [source],
        _ => [.. graph.MarkedSources],
    };
    if (sources.Length == 0)
    {
        Console.Error.WriteLine("error: Give --source, since no row of the file marks one as '1,S' would.");
        return 2;
    }

    Console.WriteLine($"{graph.NodeCount:N0} nodes and {graph.EdgeCount:N0} edges");

    var clock = Stopwatch.StartNew();
    ShortestPathTree tree = graph.ShortestPaths(sources);
    Console.WriteLine(
        $"From {string.Join(", ", sources)}, {tree.Reached:N0} nodes are reached in {clock.Elapsed.TotalMilliseconds:F0} ms.\n");

    (NodeId Node, double Distance)[] reached = [.. tree.Nodes.Zip(tree.Distances.ToArray()).Where(node => double.IsFinite(node.Second))];
    Console.WriteLine("distance      nodes");
    foreach ((double distance, int count) in reached.CountBy(node => node.Distance).OrderBy(group => group.Key).Take(12))
    {
        Console.WriteLine($"{distance,8} {count,10:N0}");
    }

    (NodeId farthest, double length) = reached.MaxBy(node => node.Distance);
    Console.WriteLine($"\nThe farthest is at {length}: {string.Join(" > ", tree.PathTo(farthest))}");
    return 0;
}
catch (Exception error) when (error is SparkMlException or IOException)
{
    Console.Error.WriteLine($"error: {error.Message}");
    return 1;
}

// Everyone follows eight accounts, and the early ones are far more popular. An edge carries a post to a follower.
static IEnumerable<(NodeId From, NodeId To)> MadeUpFollowers(int accounts)
{
    Console.WriteLine("No --edges file was given, so this is a follower graph that this program makes up.");
    var random = new Random(1);
    for (int follower = 1; follower <= accounts; follower++)
    {
        for (int i = 0; i < 8; i++)
        {
            yield return (1 + (long)(accounts * Math.Pow(random.NextDouble(), 2)), follower);
        }
    }
}
