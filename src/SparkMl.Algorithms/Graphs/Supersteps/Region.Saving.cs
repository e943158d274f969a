using System.Runtime.InteropServices;

namespace SparkMl;

// A restored region must relax in the very same order, since the driver has acted on what the lost one reported.
internal sealed partial class Region : ISaveable
{
    public static Region Restore(StateReader state)
    {
        NumericColumn? weights = state.Has("weights") ? state.GetNumbers("weights") : null;
        var graph = new Adjacency(state.GetArray<int>("starts"), state.GetArray<int>("targets"), weights);
        Range own = state.GetInt32("first")..state.GetInt32("end");
        var region = new Region(NodeTable.Read(state), graph, own, state.GetBoolean("negative"));
        region.RestoreProgress(state);
        return region;
    }

    public void Save(StateWriter state)
    {
        Nodes.Save(state).Add("first", _own.Start.Value).Add("end", _own.End.Value).Add("negative", _negative);
        state.AddArray<int>("starts", _graph.Starts).AddArray<int>("targets", _graph.Targets);
        if (_graph.Weights is not null)
        {
            state.Add("weights", _graph.Weights);
        }

        if (_finalDistances is not null)
        {
            state.AddArray<double>("distances", _finalDistances);
        }

        // Queued again in the order of their heap, the nodes make the same heap.
        state.AddGroup("values", Describe(Enumerable.Range(0, Nodes.Count)).Save)
            .AddArray<byte>("isPending", MemoryMarshal.AsBytes(_isPending.AsSpan()).ToArray())
            .AddArray<int>("queued", _nearest.UnorderedItems.Select(item => item.Element).ToArray())
            .AddArray<double>("priorities", _nearest.UnorderedItems.Select(item => item.Priority).ToArray());
        _overNegative?.Save(state);
    }

    private void RestoreProgress(StateReader state)
    {
        if (state.Has("distances"))
        {
            _values = state.GetArray<double>("distances");
            StartCountingHops();
        }

        var values = Offers.Load(state.GetGroup("values"));
        for (int node = 0; node < Nodes.Count; node++)
        {
            _values[node] = values.Values[node];
            _parents?[node] = values.ParentAt(node);
        }

        state.GetArray<byte>("isPending").CopyTo(MemoryMarshal.AsBytes(_isPending.AsSpan()));
        foreach ((int node, double priority) in state.GetArray<int>("queued").Zip(state.GetArray<double>("priorities")))
        {
            _nearest.Enqueue(node, priority);
        }

        _overNegative?.Restore(state);
    }
}
