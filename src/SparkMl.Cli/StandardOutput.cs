using Microsoft.Win32.SafeHandles;
using SparkMl.IO;

namespace SparkMl.Cli;

/// <summary>The standard streams, whose failures name them.</summary>
internal static class StandardOutput
{
    public static Stream Open() => new OutputStream(OpenUnbuffered(), "standard output") { IsStandardOutput = true };

    public static Stream OpenError() => new OutputStream(Console.OpenStandardError(), "standard error");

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
