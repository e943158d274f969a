using SparkMl.Scheduling;

namespace SparkMl.Spark.Tasks;

/// <summary>Runs the fit in the first task, as a program would that has the runners for its cluster.</summary>
internal sealed class FitDriver(FitWorker worker, FitAnswer answer, RunnerContext context)
{
    private readonly Crew _crew = worker.Crew;
    private readonly JobStatistics _statistics = new();
    private CrewTransport? _transport;

    /// <exception cref="EngineException">A runner was lost.</exception>
    public void Run(Func<Schema, FitRequest> request)
    {
        try
        {
            FitResult result = Fit(request);
            if (_transport!.Failure is { } failure)
            {
                throw failure;
            }

            answer.Send(result, _statistics);
        }
        catch (Exception error) when (error is SparkMlException or IOException && _crew.DescribeLoss() is { } loss)
        {
            throw new EngineException(loss, error);
        }
        catch (SparkMlException mistake)
        {
            answer.Send(mistake);
        }
    }

    private FitResult Fit(Func<Schema, FitRequest> makeRequest)
    {
        Job job = context.Job with { Warn = answer.Warn, Progress = null, Statistics = _statistics };
        _transport = new CrewTransport(_crew, ShareHoldings(job));
        var options = new SchedulerOptions(context.Registry) { Cpu = job.Engine.Cpu };
        job = job with { Engine = Wait(Scheduler.ConnectAsync(_transport, options, job.Cancellation)) };

        Frame data = worker.Table.ToFrame();
        FitRequest request = makeRequest(data.Schema);
        if (request.Where is { } condition)
        {
            data = data.Where(condition);
            if (data.Count(job) == 0)
            {
                throw new BadDataException($"No row meets the condition {Display.Quote(condition.ToString())}.");
            }
        }

        if (request.DropMissing.Count > 0)
        {
            data = data.DropMissing(request.DropMissing);
        }

        TuningResult? tuning = request.Search?.Run(data, job);
        Transformer model = tuning?.BestModel ?? request.Estimator!.Fit(data, job);
        return new FitResult(model, tuning, data.Count(job));
    }

    /// <summary>Tells every runner what all hold, and returns their numbers in the order of their rows.</summary>
    private int[] ShareHoldings(Job job)
    {
        Holdings[] holdings = Array.ConvertAll(Wait(_crew.CallAllAsync(Topic.Holdings)), reply => Crew.Unpack(reply, Holdings.Load));

        // The workers describe the table in silence, so its warnings and errors come from here.
        worker.Describe(holdings, job);
        Wait(_crew.CallAllAsync(Topic.Table, Crew.Pack(state => state.AddList("holdings", holdings, (item, held) => held.Save(item)))));
        return [.. Enumerable.Range(0, holdings.Length).OrderBy(runner => holdings[runner].FirstPosition)];
    }

    private T Wait<T>(Task<T> work) => work.WaitAsync(context.Job.Cancellation).GetAwaiter().GetResult();
}
