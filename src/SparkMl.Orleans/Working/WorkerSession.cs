using System.Collections.Concurrent;
using SparkMl.Execution;
using SparkMl.Kernels;
using SparkMl.Persistence;

namespace SparkMl.Cluster;

/// <summary>A worker's side of a session. It computes on a thread of its own, since busy pool threads make a silo look dead.</summary>
internal sealed class WorkerSession : IDisposable
{
    private readonly WorkerResources _resources;
    private readonly Registry _registry;
    private readonly DriverCaches _caches;
    private readonly IGrainFactory _grains;
    private readonly PostOffice _post;
    private readonly Cpu _cpu;
    private readonly CancellationTokenSource _closed = new();
    private readonly PacketJoiner _joiner = new();
    private readonly BlockingCollection<Packet> _orders = [];
    private readonly ConcurrentDictionary<(int Plan, int Partition), TaskCompletionSource<Packet>> _awaitedRows = [];
    private readonly List<ISaveable> _broadcasts = [];
    private readonly TaskCompletionSource _ended = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private Share? _share;

    public WorkerSession(Guid id, WorkerResources resources, DriverCaches caches, IGrainFactory grains)
    {
        (_resources, _registry, _caches, _grains) = (resources, resources.Options.Registry, caches, grains);
        (_post, _cpu) = (new PostOffice(id, _registry), new Cpu(resources.Options.Threads).With(_closed.Token));
        new Thread(Work) { IsBackground = true, Name = "SparkMl session" }.UnsafeStart();
    }

    public Outbox Outbox { get; } = new();

    public Task Ended => _ended.Task;

    public void Accept(Packet piece)
    {
        switch (_joiner.Add(piece))
        {
            case { Cargo: Cargo.Letters } letters:
                _post.Accept(letters);
                break;
            case { Cargo: Cargo.Rows } rows when _awaitedRows.TryRemove(
                (rows.Number, rows.Part), out TaskCompletionSource<Packet>? awaited):
                awaited.SetResult(rows);
                break;
            case { Cargo: Cargo.Plan or Cargo.Broadcast or Cargo.Task } order:
                _orders.Add(order);
                break;
        }
    }

    public void Dispose() => _closed.Cancel();

    private static Packet Answer(PartitionContext context, IPartitionTask<ISaveable> task, int round, PlanRun run)
    {
        ISaveable result = context.Run(task, run);
        var packet = new Packet(Cargo.Result, round, context.PartitionIndex, Payload.Of(result));
        (result as Sums)?.Release();
        return packet;
    }

    private void Work()
    {
        try
        {
            Outbox.Put(new Packet(Cargo.Failure, 0, 0, Failure.Of(ObeyUntilFailure())), _cpu.Cancellation);
        }
        catch (OperationCanceledException)
        {
            // The session was closed, so nobody waits for word of it.
        }
        finally
        {
            _share?.OwnCache?.Clear();
            _ended.SetResult();
        }
    }

    private Exception ObeyUntilFailure()
    {
        try
        {
            while (true)
            {
                Packet order = _orders.Take(_cpu.Cancellation);
                switch (order.Cargo)
                {
                    case Cargo.Plan:
                        _share = order.Read(_registry, state => ReadShare(state, order.Part));
                        break;
                    case Cargo.Broadcast:
                        _broadcasts.Add(order.Read<ISaveable>(_registry));
                        break;
                    default:
                        Run(order.Read<IPartitionTask<ISaveable>>(_registry), order.Number, _share!);
                        break;
                }
            }
        }
        catch (Exception error)
        {
            if (error is OutOfMemoryException)
            {
                _caches.MakeRoom();
                _resources.Options.Warn?.Invoke("A task ran out of memory, so fewer partitions are kept until its driver leaves.");
            }
            else if (!_closed.IsCancellationRequested)
            {
                _resources.Options.Warn?.Invoke($"A task failed: {error.Message}");
            }

            return error;
        }
    }

    private Share ReadShare(StateReader state, int self)
    {
        var lineage = new LineageReader(Fetch, _caches.Of, _resources.CheckPath);
        Plan plan = lineage.Read(state.GetGroup("plan"));
        CachePlan? ownCache = state.GetBoolean("keep") && plan is not CachePlan ? new(plan) : null;
        IWorkerGrain[] team = Array.ConvertAll(state.GetTexts("team"), key => _grains.GetGrain<IWorkerGrain>(key));
        var scope = new SessionScope(ownCache ?? plan, _cpu, _broadcasts, _resources.CheckPath);
        plan.Prepare(new PlanRun(_cpu, _resources.Budget));
        IEnumerable<int> mine = Enumerable.Range(0, plan.PartitionCount).Where(partition => partition % team.Length == self);
        return new Share(team, self, [.. mine.Select(partition => new PartitionContext(partition, scope))], lineage, ownCache?.Store);
    }

    private Partition Fetch(int plan, int partition)
    {
        var mine = new TaskCompletionSource<Packet>(TaskCreationOptions.RunContinuationsAsynchronously);
        TaskCompletionSource<Packet> awaited = _awaitedRows.GetOrAdd((plan, partition), mine);
        if (awaited == mine)
        {
            Outbox.Put(new Packet(Cargo.Need, plan, partition, default), _cpu.Cancellation);
        }

        return awaited.Task.WaitAsync(_cpu.Cancellation).GetAwaiter().GetResult().Read<Partition>(_registry);
    }

    private void Run(IPartitionTask<ISaveable> task, int round, Share share)
    {
        (PartitionContext[] contexts, var run) = (share.Contexts, new PlanRun(_cpu, _resources.Budget));
        foreach (Letter letter in _post.Collect(round))
        {
            contexts[letter.To / share.Team.Length].Received.Add(letter.Message);
        }

        _cpu.ForOrdered(contexts.Length, i => Answer(contexts[i], task, round, run), result => Outbox.Put(result, _cpu.Cancellation));
        long letterBytes = _post.Send(round, contexts.SelectMany(context => context.Sent), share.Team, share.Self);
        foreach (PartitionContext context in contexts)
        {
            context.Sent.Clear();
            context.Received.Clear();
        }

        long[] accounts = [.. share.Lineage.Stages.Prepend(JobStatistics.ReadingAccount).Select(account => run.BusyWith(account).Ticks)];
        bool leftTraces = contexts.Any(context => context.LeftTraces);
        var report = new RoundReport(leftTraces, run.BytesRead, letterBytes, run.Busy.Ticks, accounts, run.Drift.Of(share.Lineage.Watches));
        Outbox.Put(new Packet(Cargo.Done, round, share.Self, Payload.Of(report.Save)), _cpu.Cancellation);
    }

    /// <summary>The partitions that fall to this worker: every n-th, in a team of n.</summary>
    private sealed record Share(
        IWorkerGrain[] Team, int Self, PartitionContext[] Contexts, LineageReader Lineage, PartitionStore? OwnCache);
}
