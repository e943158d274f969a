using SparkMl.Kernels;
using SparkMl.Persistence;

namespace SparkMl.Execution;

/// <summary>A message on its way between partitions.</summary>
internal sealed record Letter(int From, int To, ISaveable Message);

/// <summary>What all partitions of a session share, in the process that computes them.</summary>
internal sealed record SessionScope(Plan Plan, Cpu Cpu, IReadOnlyList<ISaveable> Broadcasts, Action<string>? CheckPath = null);

/// <summary>One partition's place in a session: its state and its mail. Every engine runs tasks through it.</summary>
internal sealed class PartitionContext(int index, SessionScope scope) : TaskContext
{
    private readonly Dictionary<Type, object> _objects = [];

    public List<Letter> Sent { get; } = [];

    public List<ISaveable> Received { get; } = [];

    /// <summary>Whether the last task used state or mail, so that an engine must run it again to rebuild this partition.</summary>
    public bool LeftTraces { get; private set; }

    public override int PartitionIndex => index;

    public override Cpu Cpu => scope.Cpu;

    public override IReadOnlyList<ISaveable> Inbox
    {
        get
        {
            LeftTraces = true;
            return Received;
        }
    }

    public TResult Run<TResult>(IPartitionTask<TResult> task, PlanRun run)
        where TResult : class, ISaveable
    {
        LeftTraces = false;
        Partition rows = task.NeedsRows(this) ? scope.Plan.Compute(index, run) : Partition.Concat(scope.Plan.Schema, []);
        using PlanRun.Timer timer = run.Time(PlanRun.Caller);
        return task.Run(rows, this);
    }

    public override void Send(int partition, ISaveable message)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)partition, (uint)scope.Plan.PartitionCount, nameof(partition));
        LeftTraces = true;
        Sent.Add(new Letter(index, partition, message));
    }

    public override T Open<T>(Broadcast<T> broadcast) => (T)scope.Broadcasts[broadcast.Id];

    public override T State<T>(Func<T> create)
    {
        LeftTraces = true;
        return Memo(create);
    }

    public override T Memo<T>(Func<T> create) =>
        (T)(_objects.TryGetValue(typeof(T), out object? kept) ? kept : _objects[typeof(T)] = create());

    public override bool Has<T>() => _objects.ContainsKey(typeof(T));

    public override void Release<T>() => _objects.Remove(typeof(T));

    public override void CheckPath(string path) => scope.CheckPath?.Invoke(path);
}
