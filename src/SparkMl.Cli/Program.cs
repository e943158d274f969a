using System.Runtime.InteropServices;
using SparkMl.Cli;
using SparkMl.IO;

if (args is [ServeCommand.Word, ..] && AspNetCoreContext.RunTool(args) is { } served)
{
    return served;
}

StartupProfile? profile = StartupProfile.Start(args);
using var stop = new CancellationTokenSource();
using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop);
using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);
using var hangUp = PosixSignalRegistration.Create(PosixSignal.SIGHUP, Stop);
using Stream output = StandardStreams.OpenOutput();
TextWriter errors = Console.IsErrorRedirected
    ? TextWriter.Synchronized(new StreamWriter(StandardStreams.OpenError(), Console.Error.Encoding) { AutoFlush = true })
    : Console.Error;
int exitCode = App.Run(args, new Terminal(output, errors, ShowsProgress: !Console.IsErrorRedirected), stop.Token);
profile?.Stop(succeeded: exitCode == 0);
return exitCode;

// The first signal lets the work unwind and remove what it half wrote; a second one ends the process.
void Stop(PosixSignalContext signal)
{
    signal.Cancel = !stop.IsCancellationRequested;
    stop.Cancel();
}
