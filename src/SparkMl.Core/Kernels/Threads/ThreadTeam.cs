using System.Diagnostics;
using System.Runtime.ExceptionServices;

namespace SparkMl.Kernels;

/// <summary>Fork and join on a fixed number of threads of our own.</summary>
/// <remarks>
/// <see cref="Parallel" /> limits each loop on its own, whereas here nested loops share one limit: threads that run out of
/// partitions help inside those still running. It also keeps long work off the thread pool of the hosting server.
/// </remarks>
internal sealed class ThreadTeam
{
    private static readonly TimeSpan SpinTime = TimeSpan.FromMicroseconds(100);
    private static readonly TimeSpan IdleTime = TimeSpan.FromSeconds(2);

    [ThreadStatic]
    private static Loop? _enclosing;

    private readonly List<Loop> _open = [];
    private int _workers;
    private int _busy;
    private volatile int _changes;

    public ThreadTeam(int threads)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(threads);
        Size = threads;
    }

    public int Size { get; }

    /// <summary>Whether a loop that the caller opened now would get help.</summary>
    public bool HasIdleThreads => Volatile.Read(ref _busy) + (_enclosing is null ? 1 : 0) < Size;

    public void For(int count, Action<int> body, CancellationToken cancellation)
    {
        if (count <= 1 || Size == 1)
        {
            for (int step = 0; step < count; step++)
            {
                cancellation.ThrowIfCancellationRequested();
                body(step);
            }

            return;
        }

        var loop = new Loop(count, body, _enclosing, cancellation);
        Open(loop);
        Work(loop);

        // While waiting, help only inside this loop: unrelated work might need a lock that our caller holds.
        while (!loop.IsFinished)
        {
            int seen = _changes;
            if (FindWork(loop) is { } inner)
            {
                Work(inner);
            }
            else if (!loop.IsFinished)
            {
                AwaitChange(seen);
            }
        }

        loop.Failure?.Throw();
    }

    private void Open(Loop loop)
    {
        lock (_open)
        {
            _open.Add(loop);
            for (int wanted = Math.Min(Size - 1, _workers + loop.Count - 1); _workers < wanted; _workers++)
            {
                new Thread(Serve) { IsBackground = true, Name = "SparkMl worker" }.UnsafeStart();
            }

            Announce();
        }
    }

    private void Serve()
    {
        while (true)
        {
            int seen = _changes;
            if (!TryWork() && !AwaitChange(seen))
            {
                lock (_open)
                {
                    if (seen == _changes)
                    {
                        _workers--;
                        return;
                    }
                }
            }
        }
    }

    // A method of its own, so that an idle worker's stack keeps no finished loop, and the data it captured, alive.
    private bool TryWork()
    {
        Loop? loop = FindWork(within: null);
        if (loop is not null)
        {
            Work(loop);
        }

        return loop is not null;
    }

    private void Work(Loop loop)
    {
        Loop? outer = _enclosing;
        _enclosing = loop;
        int joined = outer is null ? 1 : 0;
        Interlocked.Add(ref _busy, joined);
        bool finishedLast = loop.RunSteps();
        Interlocked.Add(ref _busy, -joined);
        _enclosing = outer;
        if (finishedLast)
        {
            lock (_open)
            {
                _open.Remove(loop);
                Announce();
            }
        }
    }

    private Loop? FindWork(Loop? within)
    {
        lock (_open)
        {
            foreach (Loop loop in _open)
            {
                if (loop.HasSteps && (within is null || loop.IsInside(within)))
                {
                    return loop;
                }
            }

            return null;
        }
    }

    private void Announce()
    {
        _changes++;
        Monitor.PulseAll(_open);
    }

    // Iterative algorithms fork again within microseconds, much sooner than a sleeping thread wakes.
    private bool AwaitChange(int seen)
    {
        long start = Stopwatch.GetTimestamp();
        while (seen == _changes && Stopwatch.GetElapsedTime(start) < SpinTime)
        {
            Thread.SpinWait(8);
        }

        lock (_open)
        {
            return seen != _changes || Monitor.Wait(_open, IdleTime);
        }
    }

    private sealed class Loop(int count, Action<int> body, Loop? parent, CancellationToken cancellation)
    {
        private readonly Lock _gate = new();
        private long _claimed;
        private int _finished;
        private volatile int _failedStep = int.MaxValue;

        public int Count => count;

        public bool HasSteps => Volatile.Read(ref _claimed) < count;

        public bool IsFinished => Volatile.Read(ref _finished) == count;

        public ExceptionDispatchInfo? Failure { get; private set; }

        public bool IsInside(Loop outer) => parent == outer || parent?.IsInside(outer) == true;

        /// <summary>Claims steps in ascending order until none is left. True if this thread finished the loop.</summary>
        public bool RunSteps()
        {
            int done = 0;
            for (long step = Claim(); step < count; step = Claim())
            {
                if (step < _failedStep)
                {
                    RunStep((int)step);
                }

                done++;
            }

            return done > 0 && Interlocked.Add(ref _finished, done) == count;
        }

        private long Claim() => Interlocked.Increment(ref _claimed) - 1;

        private void RunStep(int step)
        {
            try
            {
                cancellation.ThrowIfCancellationRequested();
                body(step);
            }
            catch (Exception exception)
            {
                lock (_gate)
                {
                    if (step < _failedStep)
                    {
                        _failedStep = step;
                        Failure = ExceptionDispatchInfo.Capture(exception);
                    }
                }
            }
        }
    }
}
