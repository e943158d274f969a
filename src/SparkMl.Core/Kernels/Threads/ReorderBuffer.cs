namespace SparkMl.Kernels;

/// <summary>The body of a parallel loop whose results are consumed in order, by whichever thread completes the next one.</summary>
/// <param name="window">How far production may run ahead of consumption.</param>
/// <param name="produce">Computes a step's result.</param>
/// <param name="consume">Takes the results, one at a time.</param>
/// <param name="cancellation">Ends the wait for a step that the cancelled loop will never run.</param>
internal sealed class ReorderBuffer<T>(int window, Func<int, T> produce, Action<T> consume, CancellationToken cancellation)
    where T : class
{
    private readonly T?[] _ready = new T?[window];
    private int _next;
    private bool _consuming;
    private bool _failed;

    public void Step(int step)
    {
        try
        {
            if (AwaitRoom(step))
            {
                Deliver(step, produce(step));
            }
        }
        catch
        {
            lock (_ready)
            {
                _failed = true;
                Monitor.PulseAll(_ready);
            }

            throw;
        }
    }

    private bool AwaitRoom(int step)
    {
        lock (_ready)
        {
            while (step - _next >= window && !_failed)
            {
                cancellation.ThrowIfCancellationRequested();
                Monitor.Wait(_ready, TimeSpan.FromMilliseconds(50));
            }

            return step - _next < window;
        }
    }

    private void Deliver(int step, T result)
    {
        lock (_ready)
        {
            _ready[step % window] = result;
            if (_consuming)
            {
                return;
            }

            _consuming = true;
        }

        while (TakeNext() is { } next)
        {
            consume(next);
        }
    }

    private T? TakeNext()
    {
        lock (_ready)
        {
            T? next = _ready[_next % window];
            _consuming = next is not null;
            if (_consuming)
            {
                _ready[_next % window] = null;
                _next++;
                Monitor.PulseAll(_ready);
            }

            return next;
        }
    }
}
