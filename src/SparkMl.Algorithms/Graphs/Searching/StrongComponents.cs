using System.Runtime.CompilerServices;

namespace SparkMl;

/// <summary>Ranks a graph's nodes so that edges lead forward, except for those that close a cycle.</summary>
/// <remarks>
/// Strongly connected components (Tarjan) follow each other in topological order. Within one, nodes are in reverse postorder.
/// </remarks>
internal sealed class StrongComponents
{
    private const int Ranked = int.MaxValue;

    [MethodImpl(Simd.Hot)]
    public StrongComponents(Adjacency graph, CancellationToken cancellation)
    {
        Ranks = new int[graph.NodeCount];
        Ends = new int[graph.NodeCount];
        var arrivals = new int[graph.NodeCount];
        Stack<Visit> path = [];
        Stack<int> finished = [];
        int clock = 0;
        int unranked = graph.NodeCount;
        for (int root = 0; root < graph.NodeCount; root++)
        {
            if (arrivals[root] == 0)
            {
                arrivals[root] = ++clock;
                path.Push(new Visit(root, graph.Starts[root], clock, finished.Count));
            }

            while (path.TryPop(out Visit visit))
            {
                cancellation.ThrowIfCancellationRequested();
                (int node, int edge, int earliest, int finishedBefore) = visit;
                for (; edge < graph.Starts[node + 1] && arrivals[graph.Targets[edge]] != 0; edge++)
                {
                    earliest = Math.Min(earliest, arrivals[graph.Targets[edge]]);
                }

                if (edge < graph.Starts[node + 1])
                {
                    // The same edge is looked at again on the way back, when its end knows the earliest node that it reaches.
                    int next = graph.Targets[edge];
                    arrivals[next] = ++clock;
                    path.Push(new Visit(node, edge, earliest, finishedBefore));
                    path.Push(new Visit(next, graph.Starts[next], clock, finished.Count));
                    continue;
                }

                finished.Push(node);
                if (earliest < arrivals[node])
                {
                    arrivals[node] = earliest;
                    continue;
                }

                int end = unranked;
                unranked -= finished.Count - finishedBefore;
                for (int rank = unranked; rank < end; rank++)
                {
                    int member = finished.Pop();
                    Ranks[member] = rank;
                    Ends[member] = end;
                    arrivals[member] = Ranked;
                }
            }
        }
    }

    /// <summary>Each node's place in the order.</summary>
    public int[] Ranks { get; }

    /// <summary>For each node, the rank that follows its component. It also tells components apart.</summary>
    public int[] Ends { get; }

    /// <param name="Node">A node on the path of the depth-first search.</param>
    /// <param name="Edge">Its next edge.</param>
    /// <param name="Earliest">The earliest arrival among the unranked nodes that it is known to reach.</param>
    /// <param name="FinishedBefore">How many finished nodes were waiting for a rank when it was reached.</param>
    private readonly record struct Visit(int Node, int Edge, int Earliest, int FinishedBefore);
}
