using Microsoft.Win32.SafeHandles;

namespace SparkMl.Cli;

/// <summary>Standard output that notices when its reader has gone, as after <c>| head</c>. The console's stream does not.</summary>
internal static class StandardOutput
{
    private const int BrokenPipe = 32;

    public static Stream Open()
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

    public static bool LostItsReader(IOException error) => error.HResult == BrokenPipe;
}
