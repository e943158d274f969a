using System.Diagnostics;
using System.Net;
using System.Net.Sockets;

namespace SparkMl.Testing;

/// <summary>A test that is skipped where Debian's PostgreSQL is not installed.</summary>
public sealed class PostgresFactAttribute : FactAttribute
{
    public PostgresFactAttribute(bool isSlow = false) =>
        Skip = Postgres.Programs is null ? "PostgreSQL is not installed." : isSlow ? SlowFactAttribute.SkipReason : null;
}

/// <summary>An empty PostgreSQL on loopback, which lives as long as one test.</summary>
internal sealed class Postgres : IDisposable
{
    private const string Versions = "/usr/lib/postgresql";

    // The server's own user must make the folder.
    private readonly string _data = Path.Combine(Path.GetTempPath(), $"sparkml-postgres-{Guid.NewGuid():N}");
    private readonly int _port = FreePort();

    public Postgres()
    {
        string settings = $"-p {_port} -c listen_addresses=127.0.0.1 -c unix_socket_directories='' -c fsync=off";
        try
        {
            Run("initdb", "--pgdata", _data, "--username=tests", "--auth=trust", "--encoding=UTF8", "--no-locale", "--no-sync");
            Run("pg_ctl", "start", "--pgdata", _data, "--wait", "--log", Path.Combine(_data, "log"), "--options", settings);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public static string? Programs { get; } = (Directory.Exists(Versions) ? Directory.GetDirectories(Versions) : [])
        .Select(version => Path.Combine(version, "bin"))
        .FirstOrDefault(folder => File.Exists(Path.Combine(folder, "initdb")));

    public string ConnectionString => $"Host=127.0.0.1;Port={_port};Username=tests;Database=postgres;Gss Encryption Mode=Disable";

    public void Dispose()
    {
        if (File.Exists(Path.Combine(_data, "postmaster.pid")))
        {
            Run("pg_ctl", "stop", "--pgdata", _data, "--wait", "--mode=immediate");
        }

        if (Directory.Exists(_data))
        {
            Directory.Delete(_data, recursive: true);
        }
    }

    private static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }

    private static void Run(string program, params string[] args)
    {
        var start = new ProcessStartInfo(Path.Combine(Programs!, program), args)
        {
            WorkingDirectory = Path.GetTempPath(),
            RedirectStandardOutput = true,
            RedirectStandardError = true,

            // It does not run as root. Debian's package adds a user for it.
            UserName = Environment.IsPrivilegedProcess ? "postgres" : "",
        };
        using Process process = Process.Start(start)!;
        string output = process.StandardOutput.ReadToEnd() + process.StandardError.ReadToEnd();
        process.WaitForExit();
        process.ExitCode.Should().Be(0, "{0} should succeed, but printed {1}", program, output);
    }
}
