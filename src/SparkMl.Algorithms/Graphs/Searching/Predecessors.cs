using System.Runtime.CompilerServices;

namespace SparkMl;

/// <summary>
/// Chooses each node's predecessor once the distances are known, so that the choice cannot depend on how they were found.
/// </summary>
internal static class Predecessors
{
    /// <summary>Whether a source starts paths. Over negative weights, another source may be a shorter way to it.</summary>
    public static bool IsRoot(double distanceOfSource, int sourceCount) => sourceCount == 1 || distanceOfSource >= 0;

    /// <summary>Of the shortest paths with the fewest edges, the lowest last node. A source is its own; -1 is unreachable.</summary>
    /// <remarks>With a target, it stops once the nodes on the way there have theirs.</remarks>
    [MethodImpl(Simd.Hot)]
    public static int[] Choose(Adjacency graph, double[] distances, int[] sources, int? target)
    {
        var predecessors = new int[graph.NodeCount];
        var hops = new int[graph.NodeCount];
        var queue = new int[graph.NodeCount];
        Array.Fill(predecessors, -1);
        int end = 0;
        foreach (int source in sources.Where(source => IsRoot(distances[source], sources.Length)))
        {
            predecessors[source] = source;
            queue[end++] = source;
        }

        for (int at = 0; at < end; at++)
        {
            int node = queue[at];
            if (target is { } last && predecessors[last] >= 0 && hops[node] == hops[last])
            {
                break;
            }

            for (int edge = graph.Starts[node]; edge < graph.Starts[node + 1]; edge++)
            {
                int next = graph.Targets[edge];
                bool isBetter = predecessors[next] < 0 || (hops[next] == hops[node] + 1 && node < predecessors[next]);
                if (isBetter && Adjacency.IsTight(distances[node], graph.Weight(edge), distances[next], graph.HasNegativeWeights))
                {
                    if (predecessors[next] < 0)
                    {
                        queue[end++] = next;
                    }

                    predecessors[next] = node;
                    hops[next] = hops[node] + 1;
                }
            }
        }

        return predecessors;
    }
}
