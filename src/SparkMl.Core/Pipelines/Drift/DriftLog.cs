namespace SparkMl;

/// <summary>Gathers what the watches of a plan find during one run, on any thread or worker, until the driver reports it.</summary>
internal sealed class DriftLog
{
    private readonly Dictionary<InputWatch, Findings> _findings = [];

    /// <summary>Adds a partition's findings, unless they are there: a later step may ask for one partition twice.</summary>
    public void Add(InputWatch watch, Drift drift, int? partition = null)
    {
        lock (_findings)
        {
            if (!_findings.TryGetValue(watch, out Findings? known))
            {
                known = new Findings(new Drift(), []);
                _findings.Add(watch, known);
            }

            if (partition is not { } index || known.Partitions.Add(index))
            {
                known.Drift.Merge(drift);
            }
        }
    }

    /// <summary>The findings of each of some watches, for a worker to send.</summary>
    public Drift[] Of(IEnumerable<InputWatch> watches) =>
        [.. watches.Select(watch => _findings.GetValueOrDefault(watch)?.Drift ?? new Drift())];

    public void Report(Job job)
    {
        foreach ((InputWatch watch, Findings found) in _findings)
        {
            if (found.Drift.Rows > 0)
            {
                watch.Report(found.Drift, job);
            }
        }
    }

    private sealed record Findings(Drift Drift, HashSet<int> Partitions);
}
