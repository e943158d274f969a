using SparkMl.Persistence;

namespace SparkMl;

/// <summary>What a watch found in some rows. Findings merge in any order.</summary>
internal interface IFindings
{
    void Merge(IFindings other);

    void Save(StateWriter state);
}

/// <summary>Looks at the rows that pass a step of a plan, in whichever process computes them.</summary>
internal interface IRowWatch
{
    IFindings LoadFindings(StateReader state);

    /// <summary>Gives the warnings that the findings of a whole run call for.</summary>
    void Report(IFindings findings, Action<string> listener, bool isInsideFit);
}

/// <summary>Gathers what the watches of a plan find during one run, on any thread or worker, until the driver reports it.</summary>
internal sealed class FindingsLog
{
    private readonly Dictionary<IRowWatch, Entry> _entries = [];

    /// <summary>Adds a partition's findings, unless they are there: a later step may ask for one partition twice.</summary>
    public void Add(IRowWatch watch, IFindings findings, int? partition = null)
    {
        lock (_entries)
        {
            if (!_entries.TryGetValue(watch, out Entry? entry))
            {
                _entries[watch] = new Entry(findings, partition is { } first ? [first] : []);
            }
            else if (partition is not { } index || entry.Partitions.Add(index))
            {
                entry.Findings.Merge(findings);
            }
        }
    }

    public IFindings? Of(IRowWatch watch) => _entries.GetValueOrDefault(watch)?.Findings;

    public void Report(Action<string>? listener, bool isInsideFit)
    {
        if (listener is null)
        {
            return;
        }

        foreach ((IRowWatch watch, Entry entry) in _entries)
        {
            watch.Report(entry.Findings, listener, isInsideFit);
        }
    }

    private sealed record Entry(IFindings Findings, HashSet<int> Partitions);
}
