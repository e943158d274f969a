using SparkMl.Persistence;

namespace SparkMl.Cluster;

/// <summary>What a worker did in a round.</summary>
/// <param name="LeftTraces">Whether later rounds depend on this one, so that a recovery must repeat it.</param>
/// <param name="BytesRead">From files.</param>
/// <param name="BytesOfLetters">Sent to other workers.</param>
/// <param name="BusyTicks">The time of all threads together.</param>
/// <param name="AccountTicks">Of that, the time for reading, and then for each stage of the plan.</param>
/// <param name="Drifts">What each watch of the plan found.</param>
internal sealed record RoundReport(
    bool LeftTraces, long BytesRead, long BytesOfLetters, long BusyTicks, long[] AccountTicks, Drift[] Drifts)
{
    public static RoundReport Read(StateReader state) => new(
        state.GetBoolean("traces"),
        state.GetInt64("read"),
        state.GetInt64("letters"),
        state.GetInt64("busy"),
        state.GetArray<long>("accounts"),
        state.GetList("drifts", Drift.Load));

    public void Save(StateWriter state) => state.Add("traces", LeftTraces)
        .Add("read", BytesRead).Add("letters", BytesOfLetters).Add("busy", BusyTicks).AddArray<long>("accounts", AccountTicks)
        .AddList("drifts", Drifts, (item, drift) => drift.Save(item));
}
