using System.Numerics;

namespace SparkMl;

/// <summary>Catches a relaxation that will never end. A cycle among the edges that last improved each node has a negative weight.</summary>
internal static class NegativeCycles
{
    // A cycle that is only this far below 0, beside its weights, is one of weight 0 and rounding.
    private const double Rounding = 1e-13;

    /// <summary>Whether to look after a superstep. Looking ever more rarely keeps the cost below that of relaxing.</summary>
    public static bool IsTimeToLook(long superstep) => superstep >= 4 && BitOperations.IsPow2(superstep);

    /// <param name="reports">Every region's report, in order.</param>
    /// <param name="superstep">How many have run. Far more than there are nodes means that even rounding keeps a cycle going.</param>
    /// <exception cref="BadDataException">There is a negative cycle.</exception>
    public static void Check(IReadOnlyList<Offers> reports, long superstep)
    {
        var nodes = NodeTable.Of([.. reports.SelectMany(report => report.Nodes.Items())]);
        Parent[] parents = [.. reports.SelectMany(report => Enumerable.Range(0, report.Nodes.Count).Select(report.ParentAt))];
        int[] next = Array.ConvertAll(parents, parent => nodes.Search(parent.Node));
        var walkOf = new int[nodes.Count];
        for (int start = 0; start < nodes.Count; start++)
        {
            int node = start;
            for (; walkOf[node] == 0; node = next[node])
            {
                walkOf[node] = start + 1;
            }

            List<int> cycle = walkOf[node] == start + 1 ? [node] : [];
            while (cycle.Count > 0 && next[cycle[^1]] != node)
            {
                cycle.Add(next[cycle[^1]]);
            }

            double sum = cycle.Sum(one => parents[one].Weight);
            double size = cycle.Sum(one => Math.Abs(parents[one].Weight));
            if (sum < -Rounding * size || (size > 0 && superstep > (4L * nodes.Count) + 64))
            {
                throw new BadDataException(
                    $"There are no shortest paths: node {Display.Quote(nodes[cycle.Min()].ToString())} is on a negative cycle " +
                    $"of {Display.Count(cycle.Count, "edge")} with a total weight of {Display.Number(sum)}, which a source can reach.");
            }
        }
    }
}
