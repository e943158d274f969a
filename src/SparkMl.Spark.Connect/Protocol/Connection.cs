using Grpc.Core;
using Grpc.Net.Client;

namespace SparkMl.Spark.Protocol;

/// <summary>The channel to one session: it addresses requests, checks who answers, and repeats calls that may be repeated.</summary>
internal sealed class Connection : IDisposable
{
    /// <summary>How long we wait for a call whose failure changes nothing for the caller, such as a release.</summary>
    public static readonly TimeSpan CourtesyTime = TimeSpan.FromSeconds(5);

    private readonly GrpcChannel _channel;
    private readonly Metadata _headers = [];
    private readonly string _sessionId;
    private readonly UserContext _user;
    private string? _serverSessionId;
    private volatile bool _isReachable;
    private int _disposals;

    public Connection(ConnectionString target, SparkSessionOptions options)
    {
        Target = target;
        RetryTime = options.RetryTime;
        _channel = Channels.Open(target, options);
        Service = new(_channel);
        _sessionId = target.SessionId ?? Guid.NewGuid().ToString();
        _user = new UserContext { UserId = target.UserId };
        foreach ((string name, string value) in target.Headers)
        {
            _headers.Add(name, value);
        }
    }

    public ConnectionString Target { get; }

    public TimeSpan RetryTime { get; }

    public SparkConnectService.SparkConnectServiceClient Service { get; }

    /// <summary>Marks our operations among those of others in the same session.</summary>
    public string Tag { get; } = $"sparkml-{Guid.NewGuid():N}";

    /// <summary>Whether the server has ever answered.</summary>
    public bool HasAnswered => _serverSessionId is not null;

    /// <summary>Whether it has answered since it was last given up. If not, nobody waits for it to come back.</summary>
    public bool IsReachable
    {
        get => _isReachable;
        set => _isReachable = value;
    }

    private bool IsDisposed => Volatile.Read(ref _disposals) > 0;

    public CallOptions Options(CancellationToken cancellation = default) => new(_headers, cancellationToken: cancellation);

    public TRequest Addressed<TRequest>(TRequest request)
        where TRequest : IRequest
    {
        request.SessionId = _sessionId;
        request.UserContext = _user;
        request.ClientType = Target.UserAgent;
        if (_serverSessionId is { Length: > 0 } known)
        {
            request.ClientObservedServerSideSessionId = known;
        }

        return request;
    }

    /// <summary>Checks that a response comes from the session that we began with. A restarted server silently makes a new one.</summary>
    public void Accept(IResponse response)
    {
        if (response.SessionId.Length > 0 && response.SessionId != _sessionId)
        {
            throw new SparkException($"Spark at {Target} answered for another session than ours.");
        }

        string? known = Interlocked.CompareExchange(ref _serverSessionId, response.ServerSideSessionId, null);
        if (known is { Length: > 0 } && response.ServerSideSessionId.Length > 0 && response.ServerSideSessionId != known)
        {
            throw Failures.SessionLost(Target, Failure.SessionChanged);
        }

        IsReachable = true;
    }

    /// <summary>Makes a call that does no harm if it arrives twice.</summary>
    public TResponse Call<TResponse>(Func<CallOptions, TResponse> call, CancellationToken cancellation)
        where TResponse : IResponse
    {
        var retries = new Retries(this);
        while (true)
        {
            ThrowIfStopped(cancellation);
            try
            {
                TResponse response = call(Options(cancellation));
                Accept(response);
                return response;
            }
            catch (RpcException error)
            {
                var failure = new Failure(error);
                retries.WaitOrThrow(failure, failure.IsPassing, cancellation);
            }
        }
    }

    /// <inheritdoc cref="Call" />
    public async Task<TResponse> CallAsync<TResponse>(Func<CallOptions, AsyncUnaryCall<TResponse>> call, CancellationToken cancellation)
        where TResponse : IResponse
    {
        var retries = new Retries(this);
        while (true)
        {
            ThrowIfStopped(cancellation);
            try
            {
                using AsyncUnaryCall<TResponse> running = call(Options(cancellation));
                TResponse response = await running.ConfigureAwait(false);
                Accept(response);
                return response;
            }
            catch (RpcException error)
            {
                var failure = new Failure(error);
                await Task.Delay(retries.PauseOrThrow(failure, failure.IsPassing, cancellation), cancellation).ConfigureAwait(false);
            }
        }
    }

    /// <summary>Makes a call that may fail unnoticed, as when it only tidies up what Spark would in the end tidy up itself.</summary>
    /// <returns>The response, or null if none came in time.</returns>
    public async Task<TResponse?> TryCall<TResponse>(Func<CallOptions, AsyncUnaryCall<TResponse>> call)
        where TResponse : class
    {
        using var timeout = new CancellationTokenSource(CourtesyTime);
        for (int attempt = 1; ; attempt++)
        {
            try
            {
                using AsyncUnaryCall<TResponse> running = call(Options(timeout.Token));
                return await running.ConfigureAwait(false);
            }
            catch (RpcException error) when (attempt < 3 && IsReachable && new Failure(error).IsPassing && !timeout.IsCancellationRequested)
            {
                await Task.Delay(Retries.FirstPause * attempt).ConfigureAwait(false);
            }
            catch (Exception error) when (error is RpcException or ObjectDisposedException)
            {
                return null;
            }
        }
    }

    public void ThrowIfStopped(CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        ObjectDisposedException.ThrowIf(IsDisposed, typeof(SparkSession));
    }

    public void Dispose()
    {
        if (Interlocked.Increment(ref _disposals) > 1)
        {
            return;
        }

        if (HasAnswered)
        {
            TryCall<Empty>(Target.SessionId is null ? ReleaseSession : InterruptOurOperations).Wait();
        }

        _channel.Dispose();
    }

    private AsyncUnaryCall<Empty> ReleaseSession(CallOptions options) =>
        Service.ReleaseSessionAsync(new() { SessionId = _sessionId, UserContext = _user, ClientType = Target.UserAgent }, options);

    private AsyncUnaryCall<Empty> InterruptOurOperations(CallOptions options) =>
        Service.InterruptAsync(Addressed(new InterruptRequest { InterruptType = InterruptType.Tag, OperationTag = Tag }), options);
}
