using System.ComponentModel;
using System.Diagnostics;

namespace SparkMl.Compare;

/// <summary>Runs other programs.</summary>
internal static class Processes
{
    private const int LinesOfFailure = 12;

    /// <summary>Returns a program's standard output. What else it says is shown only if it fails.</summary>
    public static string Run(ProcessStartInfo start, string ifAbsent = "")
    {
        start.RedirectStandardOutput = true;
        start.RedirectStandardError = true;
        try
        {
            using Process process = Process.Start(start)!;
            Task<string> error = process.StandardError.ReadToEndAsync();
            string output = process.StandardOutput.ReadToEnd();
            process.WaitForExit();
            if (process.ExitCode != 0)
            {
                string said = string.Join('\n', $"{output}{error.Result}".Trim().Split('\n').TakeLast(LinesOfFailure));
                throw new BenchmarkException(
                    $"`{start.FileName} {string.Join(' ', start.ArgumentList)}` ended with code {process.ExitCode}:\n{said}");
            }

            return output.TrimEnd();
        }
        catch (Win32Exception error)
        {
            throw new BenchmarkException($"{start.FileName} cannot be started: {error.Message}. {ifAbsent}".TrimEnd());
        }
    }
}
