using System.Threading.Channels;
using SparkMl.Persistence;

namespace SparkMl.Cluster;

/// <summary>The driver's end of one session on one worker.</summary>
internal sealed class Link(Member member, Guid session, Registry registry)
{
    private const int ResultsAhead = 8;

    private readonly PacketJoiner _joiner = new();

    public Member Member => member;

    // Orleans revives the grain of a lost worker on another.
    public Task Open() => Reach(async () => _ = member.Silo.Equals(await member.Grain.Open(session).ConfigureAwait(false))
        ? member
        : throw new InvalidOperationException("It has left the cluster."));

    public Task Send(Packet message) => Reach(() => member.Grain.Send(session, message));

    public Task Close() => member.Grain.Close(session);

    /// <summary>Starts a round. The reader gives its results in order and then its report, or else throws why it failed.</summary>
    public ChannelReader<Packet> Start(Packet task, Func<Packet, Packet> supply, CancellationToken cancellation)
    {
        var answers = Channel.CreateBounded<Packet>(ResultsAhead);
        _ = Task.Run(() => Listen(task, supply, answers.Writer, cancellation), CancellationToken.None).ContinueWith(
            listening => answers.Writer.TryComplete(listening.Exception?.InnerException), TaskScheduler.Default);
        return answers.Reader;
    }

    private async Task Listen(Packet task, Func<Packet, Packet> supply, ChannelWriter<Packet> answers, CancellationToken cancellation)
    {
        await Send(task).ConfigureAwait(false);
        for (bool done = false; !done; cancellation.ThrowIfCancellationRequested())
        {
            Packet[] pieces = [];
            await Reach(async () => pieces = await member.Grain.Poll(session).ConfigureAwait(false)).ConfigureAwait(false);
            foreach (Packet message in pieces.Select(_joiner.Add).OfType<Packet>())
            {
                done = message.Cargo == Cargo.Done;
                await (message.Cargo switch
                {
                    Cargo.Need => Send(supply(message)),
                    Cargo.Failure => throw message.Read(registry, state => Failure.Read(state, member.Name)),
                    _ => answers.WriteAsync(message, cancellation).AsTask(),
                }).ConfigureAwait(false);
            }
        }
    }

    private async Task Reach(Func<Task> call)
    {
        try
        {
            await call().ConfigureAwait(false);
        }
        catch (Exception error)
        {
            throw new WorkerFault($"worker {member.Name} could not be reached: {ClusterHost.Explain(error)}", error);
        }
    }
}
