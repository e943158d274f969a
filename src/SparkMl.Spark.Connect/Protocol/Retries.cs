using System.Diagnostics;

namespace SparkMl.Spark.Protocol;

/// <summary>Paces the attempts of one call, and ends them with the right error.</summary>
internal sealed class Retries(Connection connection)
{
    public static readonly TimeSpan FirstPause = TimeSpan.FromMilliseconds(50);

    private static readonly TimeSpan LongestPause = TimeSpan.FromSeconds(2);

    // A server that asks us to wait, as one whose cluster is starting does, is alive and gets longer.
    private static readonly TimeSpan PatienceOnRequest = TimeSpan.FromMinutes(10);

    private readonly Stopwatch _sinceFirstFailure = new();
    private TimeSpan _pause = FirstPause;

    /// <summary>Forgets the failures so far, since the call got somewhere.</summary>
    public void Reset()
    {
        _sinceFirstFailure.Reset();
        _pause = FirstPause;
    }

    /// <summary>Returns when it is time for another attempt, or throws what the caller should see.</summary>
    public void WaitOrThrow(Failure failure, bool mayPass, CancellationToken cancellation)
    {
        cancellation.WaitHandle.WaitOne(PauseOrThrow(failure, mayPass, cancellation));
        connection.ThrowIfStopped(cancellation);
    }

    /// <summary>Tells how long to wait before another attempt, or throws what the caller should see.</summary>
    public TimeSpan PauseOrThrow(Failure failure, bool mayPass, CancellationToken cancellation)
    {
        connection.ThrowIfStopped(cancellation);
        _sinceFirstFailure.Start();
        if (!mayPass || !HasTimeLeft(failure))
        {
            connection.IsReachable = !failure.IsOfTransport;
            throw Failures.Explain(failure, connection);
        }

        // Chance keeps the clients that lost one server from all returning at once.
        TimeSpan pause = _pause * (1 + (Random.Shared.NextDouble() / 4));
        _pause = _pause * 2 < LongestPause ? _pause * 2 : LongestPause;
        return failure.RequestedDelay > pause ? failure.RequestedDelay.Value : pause;
    }

    private bool HasTimeLeft(Failure failure)
    {
        if (failure.RequestedDelay is { } delay)
        {
            return _sinceFirstFailure.Elapsed + delay < PatienceOnRequest;
        }

        bool mayComeBack = connection.IsReachable || !failure.IsOfTransport;
        return mayComeBack && _sinceFirstFailure.Elapsed < connection.RetryTime;
    }
}
