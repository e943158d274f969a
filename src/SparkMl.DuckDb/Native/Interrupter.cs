namespace SparkMl.DuckDb;

/// <summary>Stops whatever a connection runs, from when a token is cancelled.</summary>
internal sealed class Interrupter : IDisposable
{
    // DuckDB forgets an interruption when a statement starts, so it is repeated.
    private const int PauseMilliseconds = 20;

    private readonly Timer _timer;
    private readonly CancellationTokenRegistration _registration;

    public Interrupter(DuckDBNativeConnection connection, CancellationToken cancellation)
    {
        _timer = new Timer(_ => NativeMethods.Startup.DuckDBInterrupt(connection));
        _registration = cancellation.Register(() =>
        {
            NativeMethods.Startup.DuckDBInterrupt(connection);
            _timer.Change(PauseMilliseconds, PauseMilliseconds);
        });
    }

    /// <summary>Returns when the connection is no longer used.</summary>
    public void Dispose()
    {
        _registration.Dispose();
        _timer.DisposeAsync().AsTask().Wait();
    }
}
