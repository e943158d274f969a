using Microsoft.Win32.SafeHandles;

namespace SparkMl.IO;

/// <summary>The standard streams of a command-line program, whose failures name them.</summary>
public static class StandardStreams
{
    /// <summary>Opens standard output, without a buffer.</summary>
    public static Stream OpenOutput() => new OutputStream(OpenUnbuffered(), "standard output") { IsStandardOutput = true };

    /// <summary>Opens standard error, without a buffer.</summary>
    public static Stream OpenError() => new OutputStream(Console.OpenStandardError(), "standard error");

    /// <summary>Whether a path leads to standard output, as <c>/dev/stdout</c> does.</summary>
    public static bool IsOutput(string path) => new RealPath(path).Descriptor == 1;

    /// <summary>Whether an error only means that nobody reads standard output any more, as after <c>| head</c>.</summary>
    public static bool LostItsReader(IOException error) => error.HResult == OutputStream.BrokenPipe;

    // The console's stream does not notice when its reader has gone, as after | head.
    private static Stream OpenUnbuffered()
    {
        if (!OperatingSystem.IsWindows() && Console.IsOutputRedirected)
        {
            // A file keeps the console's stream, which shares the shell's position in it.
            var pipe = new FileStream(new SafeFileHandle(1, ownsHandle: false), FileAccess.Write, bufferSize: 0);
            if (!pipe.CanSeek)
            {
                return pipe;
            }

            pipe.Dispose();
        }

        return Console.OpenStandardOutput();
    }
}
