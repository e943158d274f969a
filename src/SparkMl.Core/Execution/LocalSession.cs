using SparkMl.Kernels;
using SparkMl.Persistence;

namespace SparkMl.Execution;

/// <summary>A session whose partitions, state and messages are plain objects in this process.</summary>
internal sealed class LocalSession(Plan plan, Job job, Cpu cpu) : ISession
{
    private readonly List<ISaveable> _broadcasts = [];
    private Context[]? _contexts;
    private Plan? _plan = plan;

    public Broadcast<T> Broadcast<T>(T value)
        where T : class, ISaveable
    {
        _broadcasts.Add(value);
        return new Broadcast<T>(_broadcasts.Count - 1);
    }

    public void Run<TResult>(IPartitionTask<TResult> task, Action<TResult> receive)
        where TResult : class, ISaveable
    {
        Plan rows = _plan ?? throw new ObjectDisposedException(nameof(ISession));
        cpu.Cancellation.ThrowIfCancellationRequested();
        job.Report(0, rows.PartitionCount);
        Context[] contexts = _contexts ??= Start(rows);

        using var run = new PlanRun(cpu, job.Timings);
        int received = 0;
        cpu.ForOrdered(
            rows.PartitionCount,
            index =>
            {
                Partition partition = rows.Compute(index, run);
                using PlanRun.Timer timer = run.Time(PlanRun.Caller);
                return task.Run(partition, contexts[index]);
            },
            result =>
            {
                using PlanRun.Timer timer = run.Time(PlanRun.Caller);
                receive(result);
                job.Report(++received, rows.PartitionCount);
            });
        DeliverMessages(contexts);
    }

    public void Dispose()
    {
        (_plan, _contexts) = (null, null);
        _broadcasts.Clear();
    }

    private static void DeliverMessages(Context[] contexts)
    {
        Array.ForEach(contexts, context => context.Received.Clear());
        foreach (Context sender in contexts)
        {
            sender.Sent.ForEach(letter => contexts[letter.To].Received.Add(letter.Message));
            sender.Sent.Clear();
        }
    }

    private Context[] Start(Plan rows)
    {
        using var run = new PlanRun(cpu, job.Timings);
        rows.Prepare(run);
        return [.. Enumerable.Range(0, rows.PartitionCount).Select(index => new Context(index, rows.PartitionCount, cpu, _broadcasts))];
    }

    private sealed record Letter(int To, ISaveable Message);

    private sealed class Context(int index, int partitionCount, Cpu cpu, List<ISaveable> broadcasts) : TaskContext
    {
        private readonly Dictionary<Type, object> _state = [];

        public List<Letter> Sent { get; } = [];

        public List<ISaveable> Received { get; } = [];

        public override int PartitionIndex => index;

        public override Cpu Cpu => cpu;

        public override IReadOnlyList<ISaveable> Inbox => Received;

        public override void Send(int partition, ISaveable message)
        {
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)partition, (uint)partitionCount, nameof(partition));
            Sent.Add(new Letter(partition, message));
        }

        public override T Open<T>(Broadcast<T> broadcast) => (T)broadcasts[broadcast.Id];

        public override T State<T>(Func<T> create) =>
            (T)(_state.TryGetValue(typeof(T), out object? state) ? state : _state[typeof(T)] = create());
    }
}
