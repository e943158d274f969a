using System.Diagnostics;
using SparkMl.Kernels;
using SparkMl.Persistence;

namespace SparkMl.Execution;

/// <summary>A session whose partitions, state and messages are plain objects in this process.</summary>
internal sealed class LocalSession(Plan plan, bool keepPartitions, Job job, Cpu cpu, CacheBudget budget) : ISession
{
    public const string Name = "local";

    private readonly List<ISaveable> _broadcasts = [];
    private readonly CachePlan? _ownCache = keepPartitions && plan is not CachePlan ? new(plan) : null;
    private PartitionContext[]? _contexts;
    private bool _disposed;

    public Broadcast<T> Broadcast<T>(T value)
        where T : class, ISaveable
    {
        _broadcasts.Add(value);
        return new Broadcast<T>(_broadcasts.Count - 1);
    }

    public void Run<TResult>(IPartitionTask<TResult> task, Action<TResult> receive)
        where TResult : class, ISaveable
    {
        ObjectDisposedException.ThrowIf(_disposed, this);
        cpu.Cancellation.ThrowIfCancellationRequested();
        using Activity? activity = Usage.Activities.StartActivity(task.Name);
        job.Report(0, plan.PartitionCount);
        PartitionContext[] contexts = _contexts ??= Start();

        var run = new PlanRun(cpu, budget);
        int received = 0;
        TResult Compute(int partition)
        {
            long start = Stopwatch.GetTimestamp();
            TResult result = contexts[partition].Run(task, run);
            Usage.Note(job, Name, start);
            return result;
        }

        cpu.ForOrdered(contexts.Length, Compute, result =>
        {
            using PlanRun.Timer timer = run.Time(PlanRun.Caller);
            receive(result);
            job.Report(++received, contexts.Length);
        });
        Book(run, contexts.Length);
        run.Drift.Report(job);

        Array.ForEach(contexts, context => context.Received.Clear());
        foreach (PartitionContext sender in contexts)
        {
            sender.Sent.ForEach(letter => contexts[letter.To].Received.Add(letter.Message));
            sender.Sent.Clear();
        }
    }

    public void Dispose()
    {
        (_disposed, _contexts) = (true, null);
        _ownCache?.Store.Clear();
        _broadcasts.Clear();
    }

    private PartitionContext[] Start()
    {
        var run = new PlanRun(cpu, budget);
        plan.Prepare(run);
        Book(run, 0);
        var scope = new SessionScope(_ownCache ?? plan, cpu, _broadcasts);
        return [.. Enumerable.Range(0, plan.PartitionCount).Select(index => new PartitionContext(index, scope))];
    }

    private void Book(PlanRun run, int tasks)
    {
        run.BookTo(job.Statistics);
        Usage.Count(job.Statistics, new WorkerStatistics(Name, tasks, run.Busy));
    }
}
