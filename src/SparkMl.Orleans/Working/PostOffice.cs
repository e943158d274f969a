using System.Collections.Concurrent;
using SparkMl.Execution;
using SparkMl.Persistence;

namespace SparkMl.Cluster;

/// <summary>
/// Carries one session's letters from worker to worker. Those of one round are read in the next, in their senders' order.
/// </summary>
internal sealed class PostOffice(Guid session, Registry registry)
{
    private readonly ConcurrentQueue<(int Round, Func<Letter[]> Open)> _bags = [];

    public void Accept(Packet bag) => _bags.Enqueue((bag.Number, () => bag.Read(registry, state => state.GetList(
        "letters", item => new Letter(item.GetInt32("from"), item.GetInt32("to"), item.GetObject<ISaveable>("message"))))));

    /// <summary>Returns once all are delivered, with the bytes that travelled.</summary>
    public long Send(int round, IEnumerable<Letter> letters, IWorkerGrain[] team, int self)
    {
        (List<Task> deliveries, long bytes) = ([], 0);
        foreach (IGrouping<int, Letter> bag in letters.GroupBy(letter => letter.To % team.Length))
        {
            if (bag.Key == self)
            {
                _bags.Enqueue((round, () => [.. bag]));
                continue;
            }

            ReadOnlyMemory<byte> content = Payload.Of(state => state.AddList(
                "letters", bag, (item, letter) => item.Add("from", letter.From).Add("to", letter.To).Add("message", letter.Message)));
            deliveries.Add(team[bag.Key].Send(session, new Packet(Cargo.Letters, round, self, content)));
            bytes += content.Length;
        }

        Task.WhenAll(deliveries).GetAwaiter().GetResult();
        return bytes;
    }

    public IEnumerable<Letter> Collect(int round)
    {
        // A quicker worker may have sent this round's bags already. They queue behind all earlier ones.
        List<Letter> letters = [];
        while (_bags.TryPeek(out (int Round, Func<Letter[]> Open) bag) && bag.Round < round && _bags.TryDequeue(out _))
        {
            letters.AddRange(bag.Round == round - 1 ? bag.Open() : []);
        }

        return letters.OrderBy(letter => letter.From);
    }
}
