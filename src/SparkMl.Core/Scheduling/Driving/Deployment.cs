using SparkMl.Execution;
using SparkMl.Persistence;

namespace SparkMl.Scheduling;

/// <summary>A session on one set of workers, from its start until it ends or one of them fails.</summary>
internal sealed class Deployment
{
    private readonly Scheduler _scheduler;
    private readonly Job _job;
    private readonly byte[] _sessionId;
    private readonly Placement _placement;
    private readonly LineageWriter _lineage;
    private readonly ReplyQueues _replies;
    private readonly WorkerLink[] _links;
    private readonly List<Packet> _unsent = [];
    private int _orders;

    public Deployment(Scheduler scheduler, Job job, Guid sessionId, IReadOnlyList<WorkerInfo> workers, Placement placement)
    {
        _scheduler = scheduler;
        _job = job;
        _sessionId = sessionId.ToByteArray();
        _placement = placement;
        Workers = workers;
        _lineage = new LineageWriter(plan => new Frame(plan).RowOffsets(SideJob));
        _replies = new ReplyQueues(workers.Count, Outbox.CapacityFor(scheduler.Budget.Limit / workers.Count));
        var id = Guid.NewGuid();
        _links = [.. workers.Select((worker, position) => new WorkerLink(scheduler, id, worker, position, _replies))];
    }

    public IReadOnlyList<WorkerInfo> Workers { get; }

    public bool IsOpen => !_replies.IsClosed;

    private Job SideJob => _job with { Engine = _scheduler, Progress = null };

    /// <summary>Gives the workers the plan.</summary>
    /// <returns>For each partition a worker that still has its part of the snapshot, or null if some part is nowhere.</returns>
    public int[]? Start(Plan plan, bool keepPartitions, SnapshotId? snapshot)
    {
        ReadOnlyMemory<byte> order = Orders.Start(state => plan.Save(state, _lineage), keepPartitions, Workers, _placement, snapshot);
        _lineage.Served.ForEach(served => served.Prepare(NewRun()));
        _unsent.Add(new Packet(PacketKind.Open, Bytes: _sessionId));
        Send(order, NewRun());

        int[][] held = AwaitReports(report => report.GetArray<int>("held"));
        var holders = new int[_placement.PartitionCount];
        Array.Fill(holders, -1);
        for (int worker = 0; worker < held.Length; worker++)
        {
            foreach (int partition in held[worker])
            {
                // What is already on its new worker need not travel.
                if (holders[partition] != _placement.Owners[partition])
                {
                    holders[partition] = worker;
                }
            }
        }

        return holders.Contains(-1) ? null : holders;
    }

    /// <summary>Lets an order that has no report travel with the next one that has.</summary>
    public void Enqueue(ReadOnlyMemory<byte> order)
    {
        _unsent.Add(new Packet(PacketKind.Order, _orders, Bytes: order));
        _orders++;
        Usage.Count(_job.Statistics, Traffic.Broadcast, (long)order.Length * _links.Length);
    }

    /// <summary>Runs a round. Reading the workers in the order of their partitions makes the error that of the first to fail.</summary>
    public RoundReport[] RunRound(ReadOnlyMemory<byte> order, Action<Packet> receive)
    {
        PlanRun run = NewRun();
        Send(order, run);
        var hasArrived = new bool[_placement.PartitionCount];
        for (int partition = 0; partition < hasArrived.Length; partition++)
        {
            while (!hasArrived[partition])
            {
                Packet result = _replies.TakeResult(_placement.Owners[partition], _job.Cancellation);
                hasArrived[result.Part] = true;
                CountExchanged(result.Bytes.Length);
                receive(result);
            }
        }

        RoundReport[] reports = AwaitReports(report => RoundReport.Read(report, _lineage.Steps, run));
        Book(reports, run);
        return reports;
    }

    /// <summary>Returns whether every worker could save its state.</summary>
    public bool TrySnapshot(SnapshotId snapshot)
    {
        Send(Orders.Snapshot(snapshot), NewRun());
        return Array.TrueForAll(AwaitReports(ReadSnapshotReport), isSaved => isSaved);
    }

    public void Restore(SnapshotId snapshot, int[] holders)
    {
        Send(Orders.Restore(snapshot, holders), NewRun());
        AwaitReports(ReadSnapshotReport);
    }

    /// <summary>Completes once the tasks have stopped on the workers that can be reached. It never fails.</summary>
    public Task Close(bool dropSnapshots)
    {
        _replies.Close();
        var close = new Packet(PacketKind.Close);
        Packet[] packets = dropSnapshots ? [new Packet(PacketKind.DropSnapshots, Bytes: _sessionId), close] : [close];
        return Task.WhenAll(_links.Select(link => link.Close(packets)));
    }

    private PlanRun NewRun(FindingsLog? findings = null) =>
        new(_job.Cpu, _scheduler.Budget) { Findings = findings ?? new FindingsLog(), ReadOnWorker = ReadOnWorker };

    private Partition ReadOnWorker(Plan plan, int partition) => new Frame(new OnePartitionPlan(plan, partition)).Collect(SideJob);

    private void Send(ReadOnlyMemory<byte> order, PlanRun run)
    {
        Enqueue(order);
        Packet[] packets = [.. _unsent];
        _unsent.Clear();
        foreach (WorkerLink link in _links)
        {
            link.Send(packets, request => Serve(request, run.Findings));
        }
    }

    private Packet Serve(Packet request, FindingsLog findings)
    {
        Plan plan = _lineage.Served[BitConverter.ToInt32(request.Bytes.Span)];
        ReadOnlyMemory<byte> rows = Payload.Of(plan.Compute(request.Part, NewRun(findings)));
        CountExchanged(rows.Length);
        return request with { Kind = PacketKind.Rows, Bytes = rows };
    }

    private T[] AwaitReports<T>(Func<StateReader, T> read)
    {
        Packet[] reports = _replies.TakeReports(_job.Cancellation);
        CountExchanged(reports.Sum(report => (long)report.Bytes.Length));
        return Array.ConvertAll(reports, report => Payload.Read(report.Bytes, _scheduler.Options.Registry, read));
    }

    private bool ReadSnapshotReport(StateReader report)
    {
        CountExchanged(report.GetInt64("sent"));
        return report.GetBoolean("done");
    }

    private void Book(RoundReport[] reports, PlanRun run)
    {
        for (int worker = 0; worker < reports.Length; worker++)
        {
            string name = Workers[worker].Name;
            Usage.Note(_job, name, run.StartTimestamp);
            Usage.Count(_job.Statistics, new WorkerStatistics(name, _placement.Owners.AsSpan().Count(worker), reports[worker].Busy));
            CountExchanged(reports[worker].BytesSent);
        }

        Usage.Count(_job.Statistics, run);
        run.Findings.Report(_job.Warn, _job.IsInsideFit);
    }

    private void CountExchanged(long bytes) => Usage.Count(_job.Statistics, Traffic.Exchanged, bytes);
}
