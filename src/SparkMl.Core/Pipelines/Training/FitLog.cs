namespace SparkMl;

/// <summary>Keeps the warnings of one fit for its model, and passes each on once.</summary>
internal sealed class FitLog(Job caller) : IWarningRecorder
{
    private readonly List<string> _warnings = [];

    public Action<string>? Listener => caller.ListenerOutsideFits;

    /// <summary>The warnings, sorted, since the order in which threads give them must not reach the model.</summary>
    public string[] Warnings
    {
        get
        {
            lock (_warnings)
            {
                string[] sorted = [.. _warnings];
                Array.Sort(sorted, StringComparer.Ordinal);
                return sorted;
            }
        }
    }

    public void Add(string warning)
    {
        lock (_warnings)
        {
            if (_warnings.Contains(warning))
            {
                return;
            }

            _warnings.Add(warning);
        }

        caller.Warn?.Invoke(warning);
    }
}
