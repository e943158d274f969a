using Apache.Arrow;
using Apache.Arrow.Ipc;
using Google.Protobuf;

namespace SparkMl.Spark.Protocol;

/// <summary>What the rest of the package asks of Spark. Every call obeys its job, and may be made from any thread.</summary>
internal sealed partial class SparkClient(ConnectionString target, SparkSessionOptions options) : IDisposable
{
    private const string Accumulators = "__python_accumulator__";

    private readonly Connection _connection = new(target, options);

    /// <summary>Is given the pickle of each Python task's accumulator, as the call that ran the task ends.</summary>
    public event Action<ByteString>? Accumulated;

    public string Address => _connection.Target.ToString();

    /// <summary>Makes the first call, which opens the session.</summary>
    /// <returns>Spark's version.</returns>
    public async Task<string> GreetAsync(TimeSpan timeout, CancellationToken cancellation)
    {
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        patience.CancelAfter(timeout);
        try
        {
            AnalyzePlanRequest request = _connection.Addressed(new AnalyzePlanRequest { SparkVersion = new() });
            AnalyzePlanResponse response = await _connection
                .CallAsync(call => _connection.Service.AnalyzePlanAsync(request, call), patience.Token)
                .ConfigureAwait(false);
            return Display.Printable(response.SparkVersion?.Version ?? "");
        }
        catch (OperationCanceledException)
        {
            cancellation.ThrowIfCancellationRequested();
            throw new SparkException(
                $"Cannot connect to Spark at {Address}. It did not answer within {Display.Number(timeout.TotalSeconds)} s. "
                + "Check that this is Spark Connect's port.");
        }
    }

    /// <summary>
    /// Computes rows as they are enumerated, and stops if the enumeration does. Each item is a whole Arrow IPC stream, and even
    /// an empty result has one. A watcher sees Spark's progress every few seconds, and may throw to end the work.
    /// </summary>
    public IEnumerable<ReadOnlyMemory<byte>> ReadArrow(Relation rows, Job job, Action<ExecutionProgress>? watch = null) =>
        ArrowChunks.Join(Execute(new Plan { Root = rows }, job, watch).Select(response => response.ArrowBatch).OfType<ArrowChunk>());

    /// <summary>The same as batches, which the caller disposes.</summary>
    public IEnumerable<RecordBatch> Read(Relation rows, Job job, Action<ExecutionProgress>? watch = null)
    {
        foreach (ReadOnlyMemory<byte> stream in ReadArrow(rows, job, watch))
        {
            using var reader = new ArrowStreamReader(stream);
            while (reader.ReadNextRecordBatch() is { } batch)
            {
                yield return batch;
            }
        }
    }

    /// <returns>The responses other than progress.</returns>
    public IReadOnlyList<ExecutePlanResponse> Run(Command command, Job job) =>
        [.. Execute(new Plan { Command = command }, job, watch: null).Where(response => response.ExecutionProgress is null)];

    /// <summary>Runs a statement now, unless it is a query.</summary>
    /// <returns>The statement's result, or the query.</returns>
    public Relation RunSql(string sql, Job job)
    {
        // Spark 3 reads the text, and later versions the relation.
        var command = new Command { SqlCommand = new() { Sql = sql, Input = Plans.Sql(sql) } };
        return Run(command, job).Select(response => response.SqlCommandResult?.Relation).OfType<Relation>().FirstOrDefault()
            ?? command.SqlCommand.Input;
    }

    /// <summary>The columns of rows, which are not computed for that.</summary>
    public IReadOnlyList<StructField> Describe(Relation rows, Job job) =>
        Analyze(new() { Schema = new() { Plan = new() { Root = rows } } }, job.Cancellation).Schema.Schema.Struct.Fields;

    /// <summary>The physical plan, as <c>EXPLAIN</c> prints it.</summary>
    public string Explain(Relation rows, Job job)
    {
        var question = new ExplainQuestion { Plan = new() { Root = rows }, ExplainMode = ExplainMode.Simple };
        return Analyze(new() { Explain = question }, job.Cancellation).Explain.ExplainString;
    }

    /// <summary>The values of those settings that have one.</summary>
    public IReadOnlyDictionary<string, string> GetConfigs(string[] keys, Job job)
    {
        ConfigRequest request = _connection.Addressed(new ConfigRequest { Operation = new() { GetOption = new() { Keys = { keys } } } });
        ConfigResponse response = _connection.Call(call => _connection.Service.Config(request, call), job.Cancellation);
        return response.Pairs.Where(pair => pair.HasValue).ToDictionary(pair => pair.Key, pair => pair.Value);
    }

    public void Dispose() => _connection.Dispose();

    private IEnumerable<ExecutePlanResponse> Execute(Plan plan, Job job, Action<ExecutionProgress>? watch)
    {
        using var operation = new Operation(_connection, plan);
        while (operation.Next(job.Cancellation) is { } response)
        {
            if (response.ExecutionProgress is { } progress)
            {
                Report(progress, job);
                watch?.Invoke(progress);
            }

            foreach (Literal pickle in response.ObservedMetrics.Where(item => item.Name == Accumulators).SelectMany(item => item.Values))
            {
                Accumulated?.Invoke(pickle.Binary);
            }

            yield return response;
        }
    }

    private static void Report(ExecutionProgress progress, Job job)
    {
        long tasks = progress.Stages.Sum(stage => stage.NumTasks);
        if (tasks > 0)
        {
            // A task that ran again is counted again.
            job.Report(progress.Stages.Sum(stage => Math.Min(stage.NumCompletedTasks, stage.NumTasks)), tasks);
        }
    }

    private AnalyzePlanResponse Analyze(AnalyzePlanRequest request, CancellationToken cancellation) =>
        _connection.Call(call => _connection.Service.AnalyzePlan(_connection.Addressed(request), call), cancellation);
}
