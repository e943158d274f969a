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

    /// <summary>No third or later call starts after this many seconds. The peers keep the same rules.</summary>
    public const double RoundsSeconds = 1;

    /// <summary>A call that takes this long would gain nothing from an earlier one, and is made only once.</summary>
    public const double OnceSeconds = 3;

    /// <summary>The seconds of the first call in the process, if <see cref="Seconds" /> are those of a later one.</summary>
    public double? FirstSeconds { get; init; }

    /// <summary>What the timed part cannot avoid, where that is known.</summary>
    public Arithmetic? Arithmetic { get; init; }

    /// <summary>The library and version, if the entrant knows them better than its label does.</summary>
    public string? Library { get; init; }

    /// <summary>The peak resident memory of the whole process, untimed preparation included.</summary>
    public long PeakBytes { get; init; }

    /// <summary>The commands whose seconds add up to the whole, if there are several.</summary>
    public IReadOnlyList<Step> Steps { get; init; } = [];

    /// <summary>Times a first call of some work and the best of the later ones, and then scores its result.</summary>
    /// <remarks>Python frees what a call used when it returns. So that peaks compare, ours is collected before the next, untimed.</remarks>
    public static Measurement Of<T>(Func<T> work, Func<T, double> score, int rounds = 2)
    {
        List<double> times = [];
        T result;
        do
        {
            GC.Collect();
            var clock = Stopwatch.StartNew();
            result = work();
            times.Add(clock.Elapsed.TotalSeconds);
        }
        while (times.Count < rounds && times.Sum() < (times.Count == 1 ? OnceSeconds : RoundsSeconds));

        GC.Collect();
        return times is [double only]
            ? new Measurement(only, score(result))
            : new Measurement(times.Skip(1).Min(), score(result)) { FirstSeconds = times[0] };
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
