using BenchmarkDotNet.Attributes;

namespace SparkMl.Benchmarks;

/// <summary>Shortest paths from the corner of a square grid with real weights.</summary>
public class PathBenchmarks
{
    private Graph _graph = null!;

    [Params(100, 1000)]
    public int Side { get; set; }

    [GlobalSetup]
    public void Setup() => _graph = Graph.FromEdges(Edges(), undirected: true);

    [Benchmark]
    public ShortestPathTree DeltaStepping() => _graph.ShortestPaths(0);

    private IEnumerable<(NodeId From, NodeId To, double Weight)> Edges()
    {
        var random = new Random(1);
        for (int line = 0; line < Side; line++)
        {
            for (int step = 1; step < Side; step++)
            {
                yield return ((line * Side) + step - 1, (line * Side) + step, random.NextDouble());
                yield return (((step - 1) * Side) + line, (step * Side) + line, random.NextDouble());
            }
        }
    }
}
