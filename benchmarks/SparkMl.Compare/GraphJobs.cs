using System.Buffers.Text;
using System.Runtime.InteropServices;

namespace SparkMl.Compare;

/// <summary>Our side of the graph jobs, and the generated graphs that the peers share as triples of 32-bit integers.</summary>
internal static class GraphJobs
{
    private const int Rounds = 3;

    /// <summary>2^20 nodes and 16 edges for each, with Graph500's skew and weights from 1 to 255.</summary>
    public static void WriteRmat(Folders folders) => Write(folders.InScratch("rmat.i32"), Rmat(scale: 20, edges: 16 << 20));

    /// <summary>A 1,000 x 1,000 grid with an edge each way between neighbours, and weights from 1 to 255.</summary>
    public static void WriteGrid(Folders folders)
    {
        const int Side = 1000;
        var random = new Random(1);
        Write(folders.InScratch("grid.i32"), Enumerable.Range(0, Side * Side).SelectMany(node =>
            new[] { node % Side > 0 ? node - 1 : -1, node % Side < Side - 1 ? node + 1 : -1, node - Side, node + Side }
                .Where(next => next is >= 0 and < Side * Side)
                .Select(next => new Edge(node, next, random.Next(1, 256)))));
    }

    /// <summary>85 million edges among 11 million accounts, as CSV. Early accounts are far more popular.</summary>
    public static void WriteFollowers(Folders folders)
    {
        const int Accounts = 11_000_000;
        var random = new Random(1);
        using var file = new FileStream(folders.InScratch("followers.csv"), FileMode.Create, FileAccess.Write, FileShare.None, 1 << 20);
        Span<byte> line = stackalloc byte[32];
        for (int edge = 0; edge < 85_000_000; edge++)
        {
            Utf8Formatter.TryFormat(1 + (int)(Accounts * Math.Pow(random.NextDouble(), 3)), line, out int comma);
            Utf8Formatter.TryFormat(1 + random.Next(Accounts), line[(comma + 1)..], out int length);
            (line[comma], line[comma + 1 + length]) = ((byte)',', (byte)'\n');
            file.Write(line[..(comma + length + 2)]);
        }
    }

    /// <summary>Searches from node 0, and scores by the sum of the finite distances, or without weights by the nodes reached.</summary>
    public static Func<Folders, Measurement> Search(string name, bool weighted) => folders =>
    {
        Edge[] edges = MemoryMarshal.Cast<byte, Edge>(File.ReadAllBytes(folders.InScratch($"{name}.i32"))).ToArray();
        var graph = Graph.FromEdges(edges.Select(edge => ((NodeId)edge.From, (NodeId)edge.To, weighted ? edge.Weight : 1.0)));
        return Measurement.Of(
            () => graph.ShortestPaths(0), tree => weighted ? tree.Distances.ToArray().Where(double.IsFinite).Sum() : tree.Reached, Rounds);
    };

    private static IEnumerable<Edge> Rmat(int scale, int edges)
    {
        // Multiplying by an odd number scatters the ids, so that the popular nodes are not neighbours in memory. 0 stays 0.
        var random = new Random(1);
        int Scatter(int node) => (int)((node * 2_654_435_761L) & ((1 << scale) - 1));
        for (int edge = 0; edge < edges; edge++)
        {
            (int from, int to) = (0, 0);
            for (int bit = 0; bit < scale; bit++)
            {
                double draw = random.NextDouble();
                (from, to) = ((2 * from) + (draw >= 0.76 ? 1 : 0), (2 * to) + (draw is (>= 0.57 and < 0.76) or >= 0.95 ? 1 : 0));
            }

            yield return new Edge(Scatter(from), Scatter(to), random.Next(1, 256));
        }
    }

    private static void Write(string path, IEnumerable<Edge> edges)
    {
        if (!File.Exists(path))
        {
            File.WriteAllBytes(path, MemoryMarshal.AsBytes(edges.ToArray().AsSpan()));
        }
    }

    private readonly record struct Edge(int From, int To, int Weight);
}
