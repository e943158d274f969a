using System.Diagnostics;
using System.Globalization;

namespace SparkMl.Compare;

/// <summary>Where the data sets lie, and where files that entrants share are put.</summary>
internal sealed record Folders(string Data, string Scratch)
{
    public string Mnist(string set) => Path.Combine(Data, "mnist", $"{set}-images-idx3-ubyte.gz");

    public string InScratch(string name) => Path.Combine(Scratch, name);
}

/// <summary>One entrant's result.</summary>
/// <param name="Seconds">The wall time of the timed part.</param>
/// <param name="Quality">The score that shows that all entrants did the same job.</param>
internal sealed record Measurement(double Seconds, double Quality)
{
    /// <summary>The environment variable in which a process is told the system's clock just before its launch.</summary>
    public const string LaunchVariable = "SPARKML_COMPARE_LAUNCH";

    /// <summary>The library and version, if the entrant knows them better than its label does.</summary>
    public string? Library { get; init; }

    /// <summary>The peak resident memory of the whole process, untimed preparation included.</summary>
    public long PeakBytes { get; init; }

    /// <summary>Times some work, keeps the best of its rounds, and then scores its result.</summary>
    public static Measurement Of<T>(Func<T> work, Func<T, double> score, int rounds = 1)
    {
        (double best, T result) = (double.PositiveInfinity, default!);
        for (int round = 0; round < rounds; round++)
        {
            var clock = Stopwatch.StartNew();
            result = work();
            best = Math.Min(best, clock.Elapsed.TotalSeconds);
        }

        return new Measurement(best, score(result));
    }

    /// <summary>Times all of this process up to the end of some work, the runtime's start included.</summary>
    public static Measurement SinceLaunch<T>(Func<T> work, Func<T, double> score)
    {
        T result = work();
        long end = Stopwatch.GetTimestamp();
        long launch = long.Parse(Environment.GetEnvironmentVariable(LaunchVariable)!, CultureInfo.InvariantCulture);
        return new Measurement(Stopwatch.GetElapsedTime(launch, end).TotalSeconds, score(result));
    }

    public Measurement WithOwnPeakMemory()
    {
        using var process = Process.GetCurrentProcess();
        return this with { PeakBytes = process.PeakWorkingSet64 };
    }
}
