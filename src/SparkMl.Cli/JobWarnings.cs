namespace SparkMl.Cli;

/// <summary>Shows each of a job's warnings once.</summary>
/// <param name="terminal">Where they go.</param>
/// <param name="areUrgent">Whether they are shown at once, as a cluster's must be, since they may explain a wait.</param>
internal sealed class JobWarnings(Terminal terminal, bool areUrgent)
{
    private readonly HashSet<string> _seen = [];
    private readonly List<string> _waiting = [];

    /// <summary>The bars that may be on the screen.</summary>
    public ProgressBars? Bars { get; set; }

    public void Add(string warning)
    {
        lock (_seen)
        {
            if (!_seen.Add(warning))
            {
                return;
            }

            if (!areUrgent)
            {
                _waiting.Add(warning);
            }
            else if (Bars is { } bars)
            {
                bars.WriteAbove(Terminal.Line("warning", warning));
            }
            else
            {
                terminal.Report("warning", warning);
            }
        }
    }

    /// <summary>Shows those that waited for the job to end.</summary>
    public void Flush()
    {
        lock (_seen)
        {
            Bars = null;
            _waiting.ForEach(warning => terminal.Report("warning", warning));
            _waiting.Clear();
        }
    }
}
