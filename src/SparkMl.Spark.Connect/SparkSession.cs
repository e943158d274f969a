using System.Collections.Concurrent;
using SparkMl.Spark.Protocol;

namespace SparkMl.Spark;

/// <summary>
/// A session on a live Spark, through Spark Connect. Several threads may use it at once. Disposing it ends its jobs and
/// drops its temporary views.
/// </summary>
public sealed partial class SparkSession : IDisposable
{
    private readonly ConcurrentStack<Action> _cleanUps = new();

    private SparkSession(SparkClient client, SparkSessionOptions options, string version)
    {
        Client = client;
        Options = options;
        Version = version;
    }

    /// <summary>The version of Spark, such as <c>4.1.2</c>.</summary>
    public string Version { get; }

    /// <summary>The server as <c>sc://host:port</c>, without the parameters, which may be secret.</summary>
    public string Address => Client.Address;

    internal SparkClient Client { get; }

    internal SparkSessionOptions Options { get; }

    /// <summary>Opens a session, and waits for the server's first answer.</summary>
    /// <param name="connection">A standard connection string, such as <c>sc://host:15002/;token=...;use_ssl=true</c>.</param>
    /// <param name="options">Certificates and time limits.</param>
    /// <param name="cancellation">Stops the waiting. Later calls are cancelled through their <see cref="Job" />.</param>
    /// <exception cref="ParameterException">The string is malformed, or would send a token to another host unencrypted.</exception>
    /// <exception cref="SparkException">The server cannot be reached, or refuses the token.</exception>
    public static SparkSession Connect(
        string connection, SparkSessionOptions? options = null, CancellationToken cancellation = default) =>
        ConnectAsync(connection, options, cancellation).GetAwaiter().GetResult();

    /// <summary>Opens a session, and holds no thread while it waits for the server's first answer.</summary>
    /// <inheritdoc cref="Connect" />
    public static async Task<SparkSession> ConnectAsync(
        string connection, SparkSessionOptions? options = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(connection);
        options ??= new SparkSessionOptions();
        var client = new SparkClient(ConnectionString.Parse(connection, Environment.GetEnvironmentVariable), options);
        try
        {
            string version = await client.GreetAsync(options.ConnectTimeout, cancellation).ConfigureAwait(false);
            return new SparkSession(client, options, version);
        }
        catch
        {
            client.Dispose();
            throw;
        }
    }

    /// <summary>Runs a statement that gives no rows, such as <c>CREATE TABLE</c>, <c>INSERT</c> or <c>SET</c>.</summary>
    /// <exception cref="SparkException">Spark refuses the statement, or it fails.</exception>
    public void Execute(string sql, Job? job = null)
    {
        ArgumentNullException.ThrowIfNull(sql);
        Client.RunSql(sql, job ?? Job.Default);
    }

    /// <summary>Ends the session. One that the string named by <c>session_id</c> stays open for others; only our jobs in it end.</summary>
    public void Dispose()
    {
        try
        {
            while (_cleanUps.TryPop(out Action? cleanUp))
            {
                cleanUp();
            }
        }
        finally
        {
            Client.Dispose();
        }
    }

    /// <inheritdoc />
    public override string ToString() => $"Spark {Version} at {Address}";

    /// <summary>Has something run on disposal, while Spark can still be called. The last one added runs first.</summary>
    internal void OnDispose(Action cleanUp) => _cleanUps.Push(cleanUp);
}
