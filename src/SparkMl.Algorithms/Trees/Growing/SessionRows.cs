using System.Runtime.InteropServices;
using SparkMl.Execution;
using SparkMl.Kernels;

namespace SparkMl;

/// <summary>A tree's rows when they are spread over several shards. Each batch of nodes takes one exchange.</summary>
internal sealed class SessionRows : ITreeRows
{
    private const int BatchBytes = 8 << 20;

    private readonly ISession _session;
    private readonly Broadcast<TreeProblem> _problem;
    private readonly int _tree;
    private readonly List<GrowingNode> _divided = [];

    public SessionRows(ISession session, Broadcast<TreeProblem> handle, TreeProblem problem, int tree)
    {
        (_session, _problem, _tree, Totals) = (session, handle, tree, new double[problem.Lanes]);
        int histogramLength = new HistogramLayout(problem, problem.FeaturesOf(tree, 1)).Length;
        NodesPerBatch = Math.Max(2, BatchBytes / sizeof(double) / Math.Max(1, histogramLength));
        session.Run(new HistogramTask(handle, tree, [], [], [], []), sums => sums.AddTo(Totals));
    }

    public int NodesPerBatch { get; }

    public double[] Totals { get; }

    public void Divide(ReadOnlySpan<GrowingNode> parents) => _divided.AddRange(parents);

    public void Measure(IReadOnlyList<GrowingNode> nodes)
    {
        if (nodes.Count == 0)
        {
            return;
        }

        var task = new HistogramTask(
            _problem,
            _tree,
            [.. _divided.Select(node => node.Id)],
            [.. _divided.Select(node => node.Split!.Feature)],
            MemoryMarshal.Cast<BinSet, long>(_divided.Select(node => node.Split!.Left).ToArray()).ToArray(),
            [.. nodes.Select(node => node.Id)]);
        _divided.Clear();
        _session.Run(task, sums =>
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
}
