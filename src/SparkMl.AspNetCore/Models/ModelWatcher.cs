using Microsoft.Extensions.Hosting;

namespace SparkMl.AspNetCore;

/// <summary>Loads a model before the service takes requests, and then polls its file.</summary>
/// <remarks>The system's notices would miss a swapped link further up the path, a network share and a store.</remarks>
internal sealed class ModelWatcher(ServedModel model) : BackgroundService
{
    public override Task StartAsync(CancellationToken cancellationToken)
    {
        model.Start(cancellationToken);
        return base.StartAsync(cancellationToken);
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(model.PollInterval);
        try
        {
            while (await timer.WaitForNextTickAsync(stoppingToken))
            {
                // A load may take long, and the pool's threads are for requests.
                await Task.Factory.StartNew(
                    () => model.Poll(stoppingToken), stoppingToken, TaskCreationOptions.LongRunning, TaskScheduler.Default);
            }
        }
        catch (Exception) when (stoppingToken.IsCancellationRequested)
        {
            // The service is stopping, so how the last load ended does not matter.
        }
    }
}
