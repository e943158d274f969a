using Microsoft.Win32.SafeHandles;

namespace SparkMl.IO;

/// <summary>Opens the outputs that must be written to and never replaced: pipes, devices, and files that a shell has opened.</summary>
internal static class Conduit
{
    private const int CloseOnExec = 0x80000;

    /// <summary>A stream without a buffer, or null if the path is that of an ordinary file, or of nothing yet.</summary>
    public static FileStream? Open(string path, RealPath real, CancellationToken cancellation)
    {
        // Opened anew, the file would be written from its start, whatever the shell meant by >>.
        if (real.Descriptor is { } descriptor)
        {
            return new FileStream(new SafeFileHandle(descriptor, ownsHandle: false), FileAccess.Write, bufferSize: 0);
        }

        if (real.IsOpenFile)
        {
            return AwaitReader(RealPath.ForOpening(path), FileMode.Append, cancellation);
        }

        if (Path.GetDirectoryName(real.Target) == "/dev" || real.Target.StartsWith(@"\\.\", StringComparison.Ordinal))
        {
            return AwaitReader(real.Target, FileMode.Open, cancellation);
        }

        // .NET does not tell a file's type, but only an ordinary file has a length, or can be given one.
        if (OperatingSystem.IsWindows() || new FileInfo(real.Target) is not { Exists: true, Length: 0 })
        {
            return null;
        }

        FileStream stream = AwaitReader(real.Target, FileMode.Open, cancellation);
        if (!TakesLength(stream))
        {
            return stream;
        }

        stream.Dispose();
        return null;
    }

    /// <summary>Whether a descriptor was open when this process started, as far as the system tells.</summary>
    /// <remarks>A number that the shell left free soon belongs to the runtime, whose files are all marked to close on exec.</remarks>
    public static bool IsInherited(int descriptor)
    {
        string facts = $"/proc/self/fdinfo/{descriptor}";
        if (!File.Exists(facts))
        {
            return !Directory.Exists("/proc/self/fdinfo");
        }

        string? flags = File.ReadLines(facts).FirstOrDefault(line => line.StartsWith("flags:", StringComparison.Ordinal));
        return flags is null || (Convert.ToInt32(flags["flags:".Length..].Trim(), fromBase: 8) & CloseOnExec) == 0;
    }

    /// <summary>Makes whoever shares the descriptor go on after what was written.</summary>
    /// <remarks>A stream keeps its position to itself until it is asked for its handle.</remarks>
    public static void SharePosition(FileStream stream) => _ = stream.SafeFileHandle;

    // Opening a named pipe blocks until it has a reader.
    private static FileStream AwaitReader(string path, FileMode mode, CancellationToken cancellation)
    {
        Task<FileStream> opening = Task.Factory.StartNew(
            () => new FileStream(path, mode, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0),
            cancellation,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default);
        try
        {
            return opening.WaitAsync(cancellation).GetAwaiter().GetResult();
        }
        catch (OperationCanceledException)
        {
            opening.ContinueWith(
                late => late.Result.Dispose(),
                CancellationToken.None,
                TaskContinuationOptions.OnlyOnRanToCompletion,
                TaskScheduler.Default);
            throw;
        }
    }

    private static bool TakesLength(FileStream stream)
    {
        try
        {
            stream.SetLength(stream.Length);
            return true;
        }
        catch (Exception error) when (error is IOException or NotSupportedException or UnauthorizedAccessException)
        {
            return false;
        }
    }
}
