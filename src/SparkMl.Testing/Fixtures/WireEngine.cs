using SparkMl.Execution;
using SparkMl.Kernels;
using SparkMl.Persistence;

namespace SparkMl.Testing.Fixtures;

/// <summary>An engine that passes every task, partition, broadcast, message and result through its saved form, as a cluster must.</summary>
internal sealed class WireEngine(Registry registry, int workers = 3) : IEngine
{
    private readonly LocalEngine _workers = new(3);

    public Cpu Cpu => _workers.Cpu;

    public int Workers => workers;

    // No worker has room for a copy of all rows, so trees exchange histograms.
    public long CacheBytes => 0;

    public ISession Open(Frame frame, Job job, bool keepPartitions) => new Session(_workers.Open(frame, job, keepPartitions), registry);

    private static T Reload<T>(T value, Registry registry)
        where T : class, ISaveable => Archive.Read<T>(new MemoryStream(SavedForm.Bytes(value)), registry);

    private sealed class Session(ISession inner, Registry registry) : ISession
    {
        public Broadcast<T> Broadcast<T>(T value)
            where T : class, ISaveable => inner.Broadcast(Reload(value, registry));

        public void Run<TResult>(IPartitionTask<TResult> task, Action<TResult> receive)
            where TResult : class, ISaveable => inner.Run(new Remote<TResult>(Reload(task, registry), registry), receive);

        public void Dispose() => inner.Dispose();
    }

    private sealed class Remote<TResult>(IPartitionTask<TResult> task, Registry registry) : IPartitionTask<TResult>
        where TResult : class, ISaveable
    {
        public TResult Run(Partition partition, TaskContext context) =>
            Reload(task.Run(Reload(partition, registry), new Context(context, registry)), registry);

        public bool NeedsRows(TaskContext context) => task.NeedsRows(context);

        public void Save(StateWriter state) => task.Save(state);
    }

    private sealed class Context(TaskContext inner, Registry registry) : TaskContext
    {
        public override int PartitionIndex => inner.PartitionIndex;

        public override Cpu Cpu => inner.Cpu;

        public override IReadOnlyList<ISaveable> Inbox => inner.Inbox;

        public override void Send(int partition, ISaveable message) => inner.Send(partition, Reload(message, registry));

        public override T Open<T>(Broadcast<T> broadcast) => inner.Open(broadcast);

        public override T State<T>(Func<T> create) => inner.State(create);

        public override T Memo<T>(Func<T> create) => inner.Memo(create);

        public override bool Has<T>() => inner.Has<T>();

        public override void CheckPath(string path) => inner.CheckPath(path);
    }
}
