using SparkMl.Persistence;

namespace SparkMl.Scheduling;

/// <summary>What a worker did in a round.</summary>
/// <param name="UsedState">Whether later rounds depend on this one, so that a recovery must repeat it.</param>
/// <param name="CanSave">Whether a snapshot could hold all of its state now.</param>
/// <param name="BytesSent">To other workers.</param>
/// <param name="Total">An aggregate's result, from the one worker that has it.</param>
internal sealed record RoundReport(bool UsedState, bool CanSave, long BytesSent, IMergeable? Total)
{
    /// <summary>The time of all its threads together.</summary>
    public TimeSpan Busy { get; private init; }

    /// <summary>Reads a report, and adds the worker's times, bytes read and findings to the driver's run.</summary>
    public static RoundReport Read(StateReader state, List<IPlanStep> steps, PlanRun run)
    {
        var busy = new TimeSpan(state.GetInt64("busy"));
        var reading = new TimeSpan(state.GetInt64("reading"));
        TimeSpan rest = busy - reading;
        foreach ((IPlanStep step, StateReader work) in steps.Zip(state.GetList("steps", item => item)))
        {
            var time = new TimeSpan(work.GetInt64("busy"));
            run.Add(step.Account, time);
            rest -= time;
            if (step.Watch is { } watch && work.Has("findings"))
            {
                run.Findings.Add(watch, watch.LoadFindings(work.GetGroup("findings")));
            }
        }

        run.Add(PlanRun.Reading, reading);
        run.Add(PlanRun.Caller, rest);
        run.CountRead(state.GetInt64("read"));
        IMergeable? total = state.Has("total") ? state.GetObject<IMergeable>("total") : null;
        return new RoundReport(state.GetBoolean("usedState"), state.GetBoolean("canSave"), state.GetInt64("sent"), total) { Busy = busy };
    }

    public void Save(StateWriter state, List<IPlanStep> steps, PlanRun run)
    {
        state.Add("usedState", UsedState).Add("canSave", CanSave).Add("sent", BytesSent).Add("read", run.BytesRead);
        state.Add("busy", run.Busy.Ticks).Add("reading", run.BusyTicks.GetValueOrDefault(PlanRun.Reading));
        state.AddList("steps", steps, (work, step) =>
        {
            work.Add("busy", run.BusyTicks.GetValueOrDefault(step.Account));
            if (step.Watch is { } watch && run.Findings.Of(watch) is { } findings)
            {
                work.AddGroup("findings", findings.Save);
            }
        });
        if (Total is not null)
        {
            state.Add("total", Total);
        }
    }
}
