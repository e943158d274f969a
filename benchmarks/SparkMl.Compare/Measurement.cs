using System.Diagnostics;
using System.Globalization;

namespace SparkMl.Compare;

/// <summary>One entrant's result.</summary>
/// <param name="Seconds">The wall time of the timed part.</param>
/// <param name="Score">What shows that all entrants did the same job.</param>
internal sealed record Measurement(double Seconds, double Score)
{
    /// <summary>The environment variable in which a process is told the system's clock just before its launch.</summary>
    public const string LaunchVariable = "SPARKML_COMPARE_LAUNCH";

    /// <summary>No further round starts after this many seconds. The peers keep the same rule.</summary>
    public const double RoundsSeconds = 1;

    /// <summary>The library and version, if the entrant knows them better than its label does.</summary>
    public string? Library { get; init; }

    /// <summary>The peak resident memory of the whole process, untimed preparation included.</summary>
    public long PeakBytes { get; init; }

    /// <summary>The commands whose seconds add up to the whole, if there are several.</summary>
    public IReadOnlyList<Step> Steps { get; init; } = [];

    /// <summary>Times some work, keeps the best of its rounds, and then scores its result.</summary>
    public static Measurement Of<T>(Func<T> work, Func<T, double> score, int rounds = 1)
    {
        double best = double.PositiveInfinity;
        double spent = 0;
        T result = default!;
        for (int round = 0; round < rounds && spent < RoundsSeconds; round++)
        {
            var clock = Stopwatch.StartNew();
            result = work();
            double seconds = clock.Elapsed.TotalSeconds;
            best = Math.Min(best, seconds);
            spent += seconds;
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

    internal sealed record Step(string Name, double Seconds);
}
