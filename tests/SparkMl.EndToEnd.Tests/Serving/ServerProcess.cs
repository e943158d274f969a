using System.Diagnostics;

namespace SparkMl.EndToEnd.Tests.Serving;

/// <summary>A server in a process of its own, which has printed the address that it listens on.</summary>
internal sealed class ServerProcess : IDisposable
{
    private readonly Process _process;

    public ServerProcess(string program, params string[] args)
    {
        _process = Process.Start(new ProcessStartInfo(program, args) { RedirectStandardOutput = true })!;
        string? line;
        do
        {
            line = _process.StandardOutput.ReadLine() ?? throw new InvalidOperationException("The server ended without an address.");
        }
        while (!line.Contains("http://", StringComparison.Ordinal));

        ReadyLine = line;
        Address = new Uri(line.Split(' ')[^1]);
    }

    public string ReadyLine { get; }

    public Uri Address { get; }

    /// <summary>Sends SIGTERM, and gives the exit code.</summary>
    public int Terminate()
    {
        Shell.Run(AppContext.BaseDirectory, "sh", "-c", $"kill {_process.Id}");
        _process.WaitForExit(TimeSpan.FromMinutes(1)).Should().BeTrue();
        return _process.ExitCode;
    }

    public void Dispose()
    {
        _process.Kill();
        _process.WaitForExit();
        _process.Dispose();
    }
}
