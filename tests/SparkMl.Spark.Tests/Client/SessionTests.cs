using System.Net;
using System.Net.Sockets;
using Grpc.Core;
using SparkMl.Spark.Protocol;

namespace SparkMl.Spark.Tests.Client;

public class SessionTests
{
    private const string Token = "s3cr3t";

    [Fact]
    public void The_string_reaches_the_server()
    {
        using var server = new FakeSpark();
        using SparkSession spark = server.Connect($"token={Token};user_id=ada;user_agent=nightly;X-Cluster=a%3Bb");

        AnalyzePlanRequest request = server.Received<AnalyzePlanRequest>().Single();
        request.UserContext.UserId.Should().Be("ada");
        request.ClientType.Should().StartWith("nightly SparkMl/");
        server.Headers.GetValue("authorization").Should().Be($"Bearer {Token}");
        server.Headers.GetValue("x-cluster").Should().Be("a;b");
        server.Headers.Select(header => header.Key).Should().NotContain(["token", "user_id", "user_agent"]);
        spark.ToString().Should().Be($"Spark 9.9.9 at {server.Address}");
    }

    [Fact]
    public void Disposal_cleans_up_and_then_releases_the_session_once()
    {
        using var server = new FakeSpark();
        SparkSession spark = server.Connect();
        spark.OnDispose(() => spark.Client.GetConfigs(["key"], Job.Default));

        spark.Dispose();
        spark.Dispose();

        server.Received<ReleaseSessionRequest>().Single().SessionId.Should().Be(server.Received<ConfigRequest>().Single().SessionId);
        spark.Invoking(closed => closed.Execute("statement")).Should().Throw<ObjectDisposedException>();
    }

    [Fact]
    public async Task Disposal_ends_our_calls_in_a_joined_session_and_leaves_it_open()
    {
        using var server = new FakeSpark();
        string id = Guid.NewGuid().ToString();
        SparkSession spark = server.Connect($"session_id={id}");
        var started = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        server.Script(stream =>
        {
            started.SetResult();
            return stream.Hang();
        });
        Task running = Task.Run(() => spark.Execute("statement"));
        await started.Task;

        spark.Dispose();

        await Assert.ThrowsAsync<ObjectDisposedException>(() => running);
        ExecutePlanRequest request = server.Received<ExecutePlanRequest>().Single();
        request.SessionId.Should().Be(id);
        server.Received<InterruptRequest>().Single().OperationTag.Should().Be(request.Tags.Single());
        server.Received<ReleaseSessionRequest>().Should().BeEmpty();
    }

    [Theory]
    [InlineData(StatusCode.Unauthenticated, "Spark at * refused the token: No entry for *")]
    [InlineData(StatusCode.PermissionDenied, "Spark at * denied access: No entry for *")]
    [InlineData(StatusCode.Unavailable, "Spark at * is unavailable: No entry for *")]
    [InlineData(StatusCode.Unimplemented, "The server at * does not answer as Spark Connect does: *")]
    [InlineData(StatusCode.Unknown, "Spark at * failed unexpectedly: No entry for *Its log has the cause*")]
    [InlineData(StatusCode.Internal, "Spark: No entry for *")]
    public void A_token_that_the_server_repeats_is_hidden(StatusCode code, string message)
    {
        using var server = new FakeSpark { OnRequest = _ => throw new RpcException(new Status(code, $"No entry for {Token}\u001b[2J")) };

        SparkException error = Assert.Throws<SparkException>(() => server.Connect($"token={Token}", new() { RetryTime = TimeSpan.Zero }));

        error.Message.Should().Match(message).And.NotContain("\u001b");
        $"{error} {error.ServerText}".Should().NotContain(Token);
    }

    [Fact]
    public void Calls_are_repeated_while_the_server_is_unavailable_or_asks_to_wait()
    {
        using var server = new FakeSpark();
        server.OnRequest = _ =>
        {
            int attempt = server.Received<AnalyzePlanRequest>().Length;
            if (attempt < 3)
            {
                throw attempt == 1 ? FakeStream.Unavailable() : FakeStream.RequestToWait();
            }
        };

        using SparkSession spark = server.Connect();

        server.Received<AnalyzePlanRequest>().Should().HaveCount(3);
    }

    [Fact]
    public async Task Connecting_asynchronously_returns_before_the_answer_and_can_be_cancelled()
    {
        using var server = new FakeSpark();
        using Socket silent = Bound();
        using var cancellation = new CancellationTokenSource();
        silent.Listen();

        Task<SparkSession> waiting = SparkSession.ConnectAsync($"sc://{silent.LocalEndPoint}", cancellation: cancellation.Token);
        using SparkSession spark = await SparkSession.ConnectAsync(server.Address);

        spark.Version.Should().Be("9.9.9");
        waiting.IsCompleted.Should().BeFalse();
        await cancellation.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => waiting);
    }

    [Fact]
    public void A_closed_port_is_not_waited_for()
    {
        using Socket closed = Bound();

        Action connect = () => SparkSession.Connect($"sc://{closed.LocalEndPoint}/;token={Token}", new() { RetryTime = TimeSpan.MaxValue });

        connect.Should().Throw<SparkException>()
            .WithMessage($"Cannot connect to Spark at sc://{closed.LocalEndPoint}. *Check the host and*")
            .Which.ToString().Should().NotContain(Token);
    }

    [Fact]
    public void Waiting_for_a_silent_server_ends_by_time_or_by_cancellation()
    {
        using Socket silent = Bound();
        silent.Listen();
        string address = $"sc://{silent.LocalEndPoint}";
        TimeSpan moment = TimeSpan.FromMilliseconds(100);

        Action waiting = () => SparkSession.Connect(address, new() { ConnectTimeout = moment });
        waiting.Should().Throw<SparkException>().WithMessage("*did not answer within 0.1 s*");

        using var cancellation = new CancellationTokenSource(moment);
        Action cancelled = () => SparkSession.Connect(address, cancellation: cancellation.Token);
        cancelled.Should().Throw<OperationCanceledException>();
    }

    [Fact]
    public void A_response_above_the_limit_names_the_parameter()
    {
        using var server = new FakeSpark();
        using SparkSession spark = server.Connect("grpc_max_message_size=4096");
        server.Script(stream => stream.Batch(new string('x', 5000), 0));

        spark.Invoking(session => session.Execute("statement")).Should().Throw<SparkException>().WithMessage("*grpc_max_message_size*");

        server.Received<ExecutePlanRequest>().Single().RequestOptions[1].ResultChunkingOptions.PreferredArrowChunkSize.Should().Be(2048);
        server.Received<InterruptRequest>().Should().NotBeEmpty();
    }

    private static Socket Bound()
    {
        var socket = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        socket.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        return socket;
    }
}
