using System.Runtime.InteropServices;
using SparkMl.Execution;
using SparkMl.Kernels;

namespace SparkMl;

/// <summary>A tree's rows when they are spread over several shards. Each batch of nodes takes one exchange.</summary>
internal sealed class SessionRows(ISession session, Broadcast<TreeProblem> handle, TreeProblem problem, int tree) : ITreeRows
{
    private const int BatchBytes = 8 << 20;

    private readonly List<GrowingNode> _divided = [];

    public int NodesPerBatch { get; } =
        Math.Max(2, BatchBytes / sizeof(double) / Math.Max(1, new HistogramLayout(problem, problem.FeaturesOf(tree, 1)).Length));

    public void Divide(ReadOnlySpan<GrowingNode> parents) => _divided.AddRange(parents);

    public void Measure(IReadOnlyList<GrowingNode> nodes)
    {
        if (nodes.Count == 0)
        {
            return;
        }

        session.Run(new HistogramTask(BatchOf(nodes)), sums =>
        {
            int start = 0;
            foreach (GrowingNode node in nodes)
            {
                VectorOps.Add(node.Histogram!.Value.Span[..node.Layout!.Length], sums.Values.Slice(start, node.Layout.Length));
                start += node.Layout.Length;
            }

            sums.Release();
        });
    }

    public double[][] Run(List<GrowingNode> nodes, List<IRowPass> passes)
    {
        var results = new double[nodes.Count][];
        session.Run(new RowPassTask(BatchOf(nodes), [.. passes]), sums =>
        {
            int length = sums.Values.Length / results.Length;
            for (int i = 0; i < results.Length; i++)
            {
                ReadOnlySpan<double> part = sums.Values.Slice(i * length, length);
                results[i] = results[i] is null ? part.ToArray() : passes[i].Merge(results[i], part);
            }

            sums.Release();
        });
        return results;
    }

    private NodeBatch BatchOf(IEnumerable<GrowingNode> nodes)
    {
        var batch = new NodeBatch(
            handle,
            tree,
            [.. _divided.Select(node => node.Id)],
            [.. _divided.Select(node => node.Split!.Feature)],
            MemoryMarshal.Cast<BinSet, long>(_divided.Select(node => node.Split!.Left).ToArray()).ToArray(),
            [.. nodes.Select(node => node.Id)]);
        _divided.Clear();
        return batch;
    }
}
