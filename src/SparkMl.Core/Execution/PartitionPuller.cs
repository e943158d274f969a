using System.Runtime.ExceptionServices;

namespace SparkMl.Authoring;

/// <summary>Lets a caller ask for a frame's partitions, which an engine can only push. The two take turns, as if on one thread.</summary>
/// <param name="frame">The rows. Nothing is computed until the first are asked for.</param>
/// <param name="job">Computes them.</param>
public sealed class PartitionPuller(Frame frame, Job job) : IDisposable
{
    private readonly CancellationTokenSource _stop = CancellationTokenSource.CreateLinkedTokenSource(job.Cancellation);
    private readonly SemaphoreSlim _asked = new(0);
    private readonly SemaphoreSlim _answered = new(0);
    private Thread? _pusher;
    private Partition? _next;
    private ExceptionDispatchInfo? _failure;
    private volatile bool _isOver;
    private bool _isDisposed;

    /// <summary>The next partition, or null after the last.</summary>
    public Partition? Next()
    {
        ObjectDisposedException.ThrowIf(_isDisposed, this);
        if (_pusher is null)
        {
            _pusher = new Thread(Push) { IsBackground = true, Name = "SparkMl partitions" };
            _pusher.Start();
        }
        else
        {
            _asked.Release();
        }

        if (!_isOver)
        {
            _answered.Wait();
        }

        _failure?.Throw();
        return _isOver ? null : _next;
    }

    /// <summary>Stops the engine, even before the last partition.</summary>
    public void Dispose()
    {
        if (_isDisposed)
        {
            return;
        }

        _isDisposed = true;
        _stop.Cancel();
        _pusher?.Join();
        _stop.Dispose();
        _asked.Dispose();
        _answered.Dispose();
    }

    private void Push()
    {
        try
        {
            frame.ForEachPartition(Answer, job with { Cancellation = _stop.Token });
        }
        catch (Exception error)
        {
            _failure = ExceptionDispatchInfo.Capture(error);
        }

        _isOver = true;
        _answered.Release();
    }

    private void Answer(Partition rows)
    {
        _next = rows;
        _answered.Release();
        _asked.Wait(_stop.Token);
    }
}
