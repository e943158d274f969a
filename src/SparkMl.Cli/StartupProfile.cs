using System.Runtime;
using System.Runtime.InteropServices;

namespace SparkMl.Cli;

/// <summary>Has the runtime compile, on a spare core, the methods that the command needed when it last ran.</summary>
/// <remarks>Compiling is most of a short job. The runtime takes its list as a local file, before all else is compiled.</remarks>
internal sealed class StartupProfile
{
    private const PosixSignal FileSizeExceeded = (PosixSignal)25;

    // The signal is handled some time after the write that raised it, so the handler has to stay.
    private static PosixSignalRegistration? _survivesSizeLimit;

    private readonly string _kept;

    // The runtime rewrites its list in place, which processes that run at once would garble. So each works on a copy.
    private readonly string _copy;

    private StartupProfile(string kept)
    {
        _kept = kept;
        _copy = $"{kept}.{Guid.NewGuid():N}";
    }

    /// <summary>Null if the call names no command, or there is no spare core or no cache folder.</summary>
    public static StartupProfile? Start(string[] args)
    {
        if (args is not [string command, _, ..] || !IsWord(command) || Environment.ProcessorCount == 1 || CacheFolder() is not { } cache)
        {
            return null;
        }

        // The runtime would compile the list outside the AspNetCoreContext, where the server does not run.
        if (command == ServeCommand.Word)
        {
            return null;
        }

        try
        {
            string folder = Directory.CreateDirectory(Path.Combine(cache, "sparkml", "startup")).FullName;
            var profile = new StartupProfile(Path.Combine(folder, $"{command}{Variant(args)}-{InstallationKey():x8}"));
            profile.Replay(folder);
            return profile;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentOutOfRangeException)
        {
            return null;
        }
    }

    /// <summary>Ends the recording. A command that failed has not shown what it needs, so its list is not kept.</summary>
    public void Stop(bool succeeded)
    {
        ProfileOptimization.StartProfile(null);
        try
        {
            if (succeeded && File.Exists(_copy))
            {
                File.Move(_copy, _kept, overwrite: true);
            }
            else
            {
                File.Delete(_copy);
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // The next start is only slower.
        }
    }

    // A list loads the libraries of its methods, and a job must not pay for gRPC, DuckDB or scoring unless it uses them.
    private static string Variant(string[] args)
    {
        string test = "";
        string query = "";
        foreach (string argument in args)
        {
            if (argument.StartsWith(SparkOptions.AddressOption, StringComparison.Ordinal))
            {
                return "-spark";
            }

            if (argument.StartsWith(FitCommand.TestOption, StringComparison.Ordinal))
            {
                test = "-test";
            }

            if (argument.StartsWith(DataOptions.SqlOption, StringComparison.Ordinal))
            {
                query = "-sql";
            }
        }

        return test + query;
    }

    private static bool IsWord(string text)
    {
        foreach (char letter in text)
        {
            if (!char.IsAsciiLetterLower(letter))
            {
                return false;
            }
        }

        return true;
    }

    private static string? CacheFolder()
    {
        if (Environment.GetEnvironmentVariable("XDG_CACHE_HOME") is { } chosen && Path.IsPathFullyQualified(chosen))
        {
            return chosen;
        }

        if (OperatingSystem.IsWindows())
        {
            return Environment.GetEnvironmentVariable("LOCALAPPDATA");
        }

        return Environment.GetEnvironmentVariable("HOME") is { } home && Directory.Exists(home) ? Path.Combine(home, ".cache") : null;
    }

    // Two versions side by side would keep replacing each other's lists. String.GetHashCode differs from process to process.
    private static uint InstallationKey()
    {
        uint key = 0;
        foreach (char letter in AppContext.BaseDirectory)
        {
            key = (key * 31) + letter;
        }

        return key;
    }

    private void Replay(string folder)
    {
        if (!OperatingSystem.IsWindows())
        {
            _survivesSizeLimit ??= PosixSignalRegistration.Create(FileSizeExceeded, signal => signal.Cancel = true);
        }

        try
        {
            if (File.Exists(_kept))
            {
                File.Copy(_kept, _copy);
            }

            ProfileOptimization.SetProfileRoot(folder);
            ProfileOptimization.StartProfile(Path.GetFileName(_copy));
        }
        finally
        {
            // The runtime has read it by now, and a process that is killed should leave nothing.
            File.Delete(_copy);
        }
    }
}
