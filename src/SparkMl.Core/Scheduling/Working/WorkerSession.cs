using SparkMl.Execution;
using SparkMl.Kernels;
using SparkMl.Persistence;

namespace SparkMl.Scheduling;

/// <summary>A worker's side of a session. It obeys on a thread of its own, since busy pool threads make a server look dead.</summary>
internal sealed class WorkerSession : IDisposable
{
    private readonly Guid _id;
    private readonly int _position;
    private readonly WorkerHost _host;
    private readonly DriverMemory _memory;
    private readonly SnapshotStore _snapshots;
    private readonly WorkerCall _callPeer;
    private readonly CancellationTokenSource _closed = new();
    private readonly TaskCompletionSource _ended = new();
    private readonly List<ISaveable> _broadcasts = [];
    private Executor? _executor;
    private PartitionStore? _ownCache;
    private int _rowRequests;

    public WorkerSession(Guid id, int position, WorkerHost host, DriverMemory memory, SnapshotStore snapshots, WorkerCall callPeer)
    {
        _id = id;
        _position = position;
        _host = host;
        _memory = memory;
        _snapshots = snapshots;
        _callPeer = callPeer;
        Mailbox = new Mailbox(_closed.Token);
        Outbox = new Outbox(Outbox.CapacityFor(host.CacheBytes));
        new Thread(Work) { IsBackground = true, Name = "SparkMl session" }.UnsafeStart();
    }

    public Mailbox Mailbox { get; }

    public Outbox Outbox { get; }

    public Task Ended => _ended.Task;

    public void Dispose()
    {
        _closed.Cancel();
        Outbox.Dispose();
    }

    private static Packet Report(ReadOnlyMemory<byte> bytes) => new(PacketKind.Report, Bytes: bytes);

    private void Work()
    {
        Exception error = ObeyUntilFailure();
        _executor = null;
        _ownCache?.Clear();
        if (error is OutOfMemoryException)
        {
            _memory.MakeRoom();
            _host.Warn?.Invoke("A task ran out of memory, so fewer partitions are kept until its driver leaves.");
        }
        else if (!_closed.IsCancellationRequested)
        {
            _host.Warn?.Invoke($"A task failed: {error.Message}");
        }

        if (!_closed.IsCancellationRequested)
        {
            Outbox.Put(new Packet(PacketKind.Failure, Bytes: Failure.Of(error)));
        }

        _ended.SetResult();
    }

    private Exception ObeyUntilFailure()
    {
        using IDisposable budgetUse = _host.Budget.BeginSession();
        try
        {
            for (int number = 0; ; number++)
            {
                if (Payload.Read(Mailbox.Take(PacketKind.Order, number, 0), _host.Registry, Obey) is { } report)
                {
                    Outbox.Put(report);
                }
            }
        }
        catch (Exception error)
        {
            return error;
        }
    }

    private Packet? Obey(StateReader order)
    {
        switch ((OrderKind)order.GetInt32("order"))
        {
            case OrderKind.Start:
                return Report(Start(order));
            case OrderKind.Run:
                return Report(_executor!.Run(order.GetObject<IPartitionTask<ISaveable>>("task"), order.GetInt32("round")));
            case OrderKind.Aggregate:
                return Report(_executor!.Aggregate(order.GetObject<IPartitionTask<ISaveable>>("task"), order.GetInt32("round")));
            case OrderKind.Snapshot:
                return Report(_executor!.Snapshot(SnapshotId.Read(order)));
            case OrderKind.Restore:
                return Report(_executor!.Restore(SnapshotId.Read(order), order.GetArray<int>("holders")));
            case OrderKind.Broadcast:
                _broadcasts.Add(order.GetObject<ISaveable>("value"));
                return null;
            case OrderKind.KeepSnapshot:
                _snapshots.KeepOnly(order.GetInt32("snapshot"));
                return null;
            default:
                throw order.Error("the order is unknown. Drivers and workers need the same release.");
        }
    }

    private ReadOnlyMemory<byte> Start(StateReader order)
    {
        string[] names = order.GetTexts("names");
        string[] addresses = order.GetTexts("addresses");
        _memory.NoteWorkers(addresses);
        WorkerClient[] clients = [.. addresses.Zip(names, (at, name) => new WorkerClient(_callPeer, at, name, _id))];
        var peers = new Peers(clients, _position, new Placement(order.GetArray<int>("owners")), Mailbox, _host.Registry);

        var lineage = new LineageReader(names[_position], AskDriver, _memory.CacheOf, _host.Budget, path => _host.CheckPath?.Invoke(path));
        Plan plan = lineage.Read(order.GetGroup("plan"));
        if (order.GetBoolean("keep") && plan is not CachePlan)
        {
            var cached = new CachePlan(plan);
            _ownCache = cached.Store;
            plan = cached;
        }

        Cpu cpu = new Cpu(_host.Threads).With(_closed.Token);
        plan.Prepare(new PlanRun(cpu, _host.Budget));
        var scope = new SessionScope(plan, cpu, _broadcasts, _host.CheckPath);
        _executor = new Executor(scope, lineage.Steps, peers, Outbox, _snapshots, _memory);

        int snapshot = order.GetInt32("snapshot");
        _snapshots.KeepOnly(snapshot);
        return Payload.Of(report => report.AddArray<int>("held", _snapshots.PartsOf(snapshot).Keys.ToArray()));
    }

    private Partition AskDriver(int plan, int partition)
    {
        int number = Interlocked.Increment(ref _rowRequests);
        Outbox.Put(new Packet(PacketKind.RowsRequest, number, partition, BitConverter.GetBytes(plan)));
        return Payload.Read<Partition>(Mailbox.Take(PacketKind.Rows, number, partition), _host.Registry);
    }
}
