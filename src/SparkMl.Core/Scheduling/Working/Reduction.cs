using SparkMl.Execution;
using SparkMl.Persistence;

namespace SparkMl.Scheduling;

/// <summary>Merges the workers' results among themselves, so that the driver gets one.</summary>
/// <remarks>
/// Workers pair off, then the pairs do, and so on. What travels is whole subtrees of the one <see cref="MergeTree" />, so the route
/// changes no bit. They travel towards the last worker: one that fails then holds up only those that the driver reads after it.
/// </remarks>
internal sealed class Reduction(Peers peers)
{
    private readonly int[] _lastFirst = [.. peers.Placement.Owners.Distinct().OrderDescending()];

    /// <summary>Takes part with this worker's results. The total is returned on one worker, and null on the others.</summary>
    public IMergeable? Merge(MergeTree tree, int round)
    {
        int rank = Array.IndexOf(_lastFirst, peers.Self);
        if (rank < 0)
        {
            return null;
        }

        for (int distance = 1; distance < _lastFirst.Length; distance *= 2)
        {
            bool isSender = rank % (2 * distance) != 0;
            if (isSender)
            {
                Send(tree.Subtrees, _lastFirst[rank - distance], round);
                return null;
            }

            if (rank + distance < _lastFirst.Length)
            {
                Receive(tree, _lastFirst[rank + distance], round);
            }
        }

        return tree.TakeTotal();
    }

    private static void Write(StateWriter state, Subtree subtree) =>
        state.Add("first", subtree.First).Add("count", subtree.Count).Add("result", subtree.Result);

    private static Subtree Read(StateReader state) =>
        new(state.GetInt32("first"), state.GetInt32("count"), state.GetObject<IMergeable>("result"));

    private void Send(IReadOnlyList<Subtree> subtrees, int worker, int round)
    {
        ReadOnlyMemory<byte> bytes = Payload.Of(state => state.AddList("subtrees", subtrees, Write));
        foreach (Subtree subtree in subtrees)
        {
            subtree.Result.Release();
        }

        peers.Post(worker, new Packet(PacketKind.Subtrees, round, peers.Self, bytes));
        peers.Flush();
    }

    private void Receive(MergeTree tree, int worker, int round)
    {
        ReadOnlyMemory<byte> bytes = peers.Mailbox.Take(PacketKind.Subtrees, round, worker);
        foreach (Subtree subtree in Payload.Read(bytes, peers.Registry, state => state.GetList("subtrees", Read)))
        {
            tree.Add(subtree);
        }
    }
}
