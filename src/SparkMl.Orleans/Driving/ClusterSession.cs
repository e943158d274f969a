using System.Diagnostics;
using System.Diagnostics.CodeAnalysis;
using System.Threading.Channels;
using SparkMl.Execution;
using SparkMl.Persistence;

namespace SparkMl.Cluster;

/// <summary>The driver's side of a session.</summary>
/// <remarks>
/// After a fault it opens the session anew on the workers that are left, and repeats the rounds that left state or letters behind.
/// Tasks are deterministic, so that rebuilds what was lost, and results that were already handed over are skipped.
/// </remarks>
internal sealed class ClusterSession(OrleansEngine engine, Plan plan, bool keepPartitions, Job job) : ISession
{
    private const int MaxAttempts = 4;
    private static readonly TimeSpan StopLimit = TimeSpan.FromSeconds(2);

    private readonly List<ReadOnlyMemory<byte>> _broadcasts = [];
    private readonly List<Packet> _roundsWithTraces = [];
    private LineageWriter _lineage = new();
    private Link[] _links = [];
    private Team? _team;
    private int _broadcastsSent;
    private int _rounds;
    private bool _disposed;

    public Broadcast<T> Broadcast<T>(T value)
        where T : class, ISaveable
    {
        _broadcasts.Add(Payload.Of(value));
        return new Broadcast<T>(_broadcasts.Count - 1);
    }

    public void Run<TResult>(IPartitionTask<TResult> task, Action<TResult> receive)
        where TResult : class, ISaveable
    {
        ObjectDisposedException.ThrowIf(_disposed, this);
        job.Cancellation.ThrowIfCancellationRequested();
        using Activity? activity = Usage.Activities.StartActivity(task.Name);
        job.Report(0, plan.PartitionCount);
        (Packet round, int received) = (new(Cargo.Task, _rounds++, 0, Payload.Of(task)), 0);
        void HandOver(Packet result)
        {
            if (result.Part == received)
            {
                receive(result.Read<TResult>(engine.Registry));
                job.Report(++received, plan.PartitionCount);
            }
        }

        for (int attempt = 1; !TryRun(round, HandOver, out WorkerFault? fault); attempt++)
        {
            string what = $"The task {Display.Quote(task.Name)}";
            if (attempt == MaxAttempts)
            {
                throw new ClusterException($"{what} failed {MaxAttempts} times. The last time, {fault.Message}", fault);
            }

            // A call may have failed at the worker that only passed it on, so the new team tells who is really gone.
            string[] lost = [.. _team!.Members.ExceptBy(engine.Replace(_team, job.Cancellation).Silos, member => member.Silo).Select(
                member => member.Name)];
            job.ListenerOutsideFits?.Invoke(
                $"{what} is tried again, since {(lost.Length > 0 ? $"worker {string.Join(" and ", lost)} was lost." : fault.Message)}");
        }
    }

    public void Dispose()
    {
        _disposed = true;
        Close();
        _broadcasts.Clear();
    }

    private static Packet Next(ChannelReader<Packet> answers, CancellationToken cancellation)
    {
        answers.WaitToReadAsync(cancellation).AsTask().GetAwaiter().GetResult();
        return answers.TryRead(out Packet? answer) ? answer : throw new OperationCanceledException(cancellation);
    }

    private bool TryRun(Packet round, Action<Packet> handOver, [NotNullWhen(false)] out WorkerFault? fault)
    {
        fault = null;
        try
        {
            Packet[] repeated = _links.Length == 0 ? [.. _roundsWithTraces] : [];
            Open();
            for (; _broadcastsSent < _broadcasts.Count; _broadcastsSent++)
            {
                TellAll(Cargo.Broadcast, _broadcasts[_broadcastsSent]);
            }

            Array.ForEach(repeated, earlier => RunRound(earlier, _ => { }));
            _roundsWithTraces.AddRange(RunRound(round, handOver) ? [round] : []);
            return true;
        }
        catch (WorkerFault error)
        {
            Close();
            fault = error;
            return false;
        }
        catch
        {
            // The caller may clean up after tasks that write files, so those get a moment to stop.
            Task.WaitAny([Close()], StopLimit);
            throw;
        }
    }

    private void Open()
    {
        if (_links.Length > 0)
        {
            return;
        }

        (Team team, var id) = (_team = engine.Team, Guid.NewGuid());
        (_lineage, _broadcastsSent) = (new LineageWriter(), 0);
        ReadOnlyMemory<byte> opening = Payload.Of(state => state
            .Add("keep", keepPartitions)
            .Add("team", team.Members.Select(member => member.Key))
            .AddGroup("plan", group => plan.Save(group, _lineage)));
        _lineage.Kept.ForEach(kept => kept.Prepare(new PlanRun(job.Cpu, engine.Budget)));
        _links = Array.ConvertAll(team.Members, member => new Link(member, id, engine.Registry));
        Await(_links.Select(link => link.Open()));
        TellAll(Cargo.Plan, opening);
    }

    private Task Close()
    {
        Task closing = Task.WhenAll(_links.Select(link => link.Close()));
        closing.BestEffort();
        _links = [];
        return closing;
    }

    private void TellAll(Cargo cargo, ReadOnlyMemory<byte> bytes)
    {
        Await(_links.Select((link, place) => link.Send(new Packet(cargo, 0, place, bytes))));
        Usage.Count(job.Statistics, Traffic.Broadcast, (long)bytes.Length * _links.Length);
    }

    private void Await(IEnumerable<Task> calls) => Task.WhenAll(calls).WaitAsync(job.Cancellation).GetAwaiter().GetResult();

    // Returns whether the round left traces.
    private bool RunRound(Packet task, Action<Packet> handOver)
    {
        using var ended = CancellationTokenSource.CreateLinkedTokenSource(job.Cancellation);
        var run = new PlanRun(job.Cpu, engine.Budget);
        ChannelReader<Packet>[] answers = Array.ConvertAll(_links, link => link.Start(task, need => Supply(need, run.Drift), ended.Token));
        Usage.Count(job.Statistics, Traffic.Broadcast, (long)task.Bytes.Length * _links.Length);
        try
        {
            for (int partition = 0; partition < plan.PartitionCount; partition++)
            {
                Packet result = Next(answers[partition % answers.Length], job.Cancellation);
                Usage.Count(job.Statistics, Traffic.Exchanged, result.Bytes.Length);
                handOver(result);
            }

            RoundReport[] reports = Array.ConvertAll(answers, one => Next(one, job.Cancellation).Read(engine.Registry, RoundReport.Read));
            Book(reports, run);
            return reports.Any(report => report.LeftTraces);
        }
        finally
        {
            ended.Cancel();
        }
    }

    private Packet Supply(Packet need, DriftLog drift)
    {
        var run = new PlanRun(job.Cpu, engine.Budget) { Drift = drift };
        ReadOnlyMemory<byte> rows = Payload.Of(_lineage.Kept[need.Number].Compute(need.Part, run));
        Usage.Count(job.Statistics, Traffic.Exchanged, rows.Length);
        return need with { Cargo = Cargo.Rows, Bytes = rows };
    }

    private void Book(RoundReport[] reports, PlanRun run)
    {
        foreach ((int place, RoundReport report) in reports.Index())
        {
            foreach ((object account, long ticks) in _lineage.Stages.Prepend(JobStatistics.ReadingAccount).Zip(report.AccountTicks))
            {
                run.Add(account, new TimeSpan(ticks));
            }

            foreach ((InputWatch watch, Drift drift) in _lineage.Watches.Zip(report.Drifts))
            {
                run.Drift.Add(watch, drift);
            }

            run.Add(PlanRun.Caller, new TimeSpan(Math.Max(0, report.BusyTicks - report.AccountTicks.Sum())));
            run.CountRead(report.BytesRead);
            Usage.Note(job, _links[place].Member.Name, run.StartTimestamp);
            int tasks = (plan.PartitionCount + reports.Length - 1 - place) / reports.Length;
            Usage.Count(job.Statistics, new WorkerStatistics(_links[place].Member.Name, tasks, new TimeSpan(report.BusyTicks)));
            Usage.Count(job.Statistics, Traffic.Exchanged, report.BytesOfLetters);
        }

        run.BookTo(job.Statistics);
        run.Drift.Report(job);
    }
}
