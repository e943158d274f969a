using SparkMl.Execution;
using SparkMl.Kernels;
using SparkMl.Persistence;

namespace SparkMl.Scheduling;

/// <summary>Runs a session's rounds on the partitions of one worker. Each method returns its report for the driver.</summary>
internal sealed class Executor
{
    private readonly Cpu _cpu;
    private readonly CacheBudget _budget;
    private readonly List<IPlanStep> _steps;
    private readonly Peers _peers;
    private readonly Outbox _outbox;
    private readonly RecoverableContext[] _contexts;
    private readonly MessageExchange _messages;
    private readonly Reduction _reduction;
    private readonly SnapshotExchange _snapshots;

    public Executor(SessionScope scope, List<IPlanStep> steps, Peers peers, Outbox outbox, SnapshotStore snapshots, DriverMemory memory)
    {
        _cpu = scope.Cpu;
        _budget = memory.Budget;
        _steps = steps;
        _peers = peers;
        _outbox = outbox;
        _contexts = Array.ConvertAll(peers.Placement.PartitionsOf(peers.Self), one => new RecoverableContext(one, scope, peers.Registry));
        _messages = new MessageExchange(peers, _contexts);
        _reduction = new Reduction(peers);
        _snapshots = new SnapshotExchange(peers, _contexts, snapshots, memory);
    }

    public ReadOnlyMemory<byte> Run(IPartitionTask<ISaveable> task, int round)
    {
        PlanRun run = BeginRound(round);
        Packet Compute(int i)
        {
            ISaveable result = _contexts[i].Run(task, run);
            ReadOnlyMemory<byte> bytes = Payload.Of(result);
            (result as IMergeable)?.Release();
            return new Packet(PacketKind.Result, round, _contexts[i].PartitionIndex, bytes);
        }

        _cpu.ForOrdered(_contexts.Length, Compute, _outbox.Put);
        _messages.Send(round);
        return Report(run, total: null);
    }

    public ReadOnlyMemory<byte> Aggregate(IPartitionTask<ISaveable> task, int round)
    {
        PlanRun run = BeginRound(round);
        var tree = new MergeTree(_peers.Placement.PartitionCount);
        _cpu.For(_contexts.Length, i =>
        {
            int partition = _contexts[i].PartitionIndex;
            var result = (IMergeable)_contexts[i].Run(task, run);
            using PlanRun.Timer timer = run.Time(PlanRun.Caller);
            tree.Add(partition, result);
            _outbox.Put(new Packet(PacketKind.Result, round, partition));
        });
        _messages.Send(round);
        IMergeable? total = _reduction.Merge(tree, round);
        ReadOnlyMemory<byte> report = Report(run, total);
        total?.Release();
        return report;
    }

    public ReadOnlyMemory<byte> Snapshot(SnapshotId snapshot)
    {
        _messages.Deliver(snapshot.Round);
        return SnapshotReport(isDone: _snapshots.Take(snapshot.Number));
    }

    public ReadOnlyMemory<byte> Restore(SnapshotId snapshot, int[] holders)
    {
        _snapshots.Restore(snapshot.Number, holders);
        _messages.InboxRound = snapshot.Round;
        return SnapshotReport(isDone: true);
    }

    private PlanRun BeginRound(int round)
    {
        _messages.Deliver(round);
        foreach (RecoverableContext context in _contexts)
        {
            context.UsedState = false;
        }

        return new PlanRun(_cpu, _budget);
    }

    private ReadOnlyMemory<byte> Report(PlanRun run, IMergeable? total)
    {
        bool usedState = Array.Exists(_contexts, context => context.UsedState);
        bool canSave = Array.TrueForAll(_contexts, context => context.CanSave);
        var report = new RoundReport(usedState, canSave, _peers.TakeBytesSent(), total);
        return Payload.Of(state => report.Save(state, _steps, run));
    }

    private ReadOnlyMemory<byte> SnapshotReport(bool isDone) =>
        Payload.Of(state => state.Add("done", isDone).Add("sent", _peers.TakeBytesSent()));
}
