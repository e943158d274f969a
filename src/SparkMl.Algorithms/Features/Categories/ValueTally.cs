using SparkMl.Execution;

namespace SparkMl;

/// <summary>How often each value of a column occurs, up to a limit on the distinct values. Unicode forms count as one.</summary>
internal sealed class ValueTally
{
    public const int MaxValues = 1_000_000;

    private readonly Dictionary<string, long> _counts = [];

    public IReadOnlyDictionary<string, long> Counts => _counts;

    public long Missing { get; private set; }

    /// <summary>The rows whose values are in <see cref="Counts" />.</summary>
    public long Counted { get; private set; }

    /// <summary>Whether values came after the limit was reached, and were passed over.</summary>
    public bool Overflowed { get; private set; }

    /// <summary>Tallies each text column and each numeric position.</summary>
    /// <exception cref="BadDataException">The frame has columns but no rows.</exception>
    public static ValueTally[] Of(Frame columns, Job job)
    {
        if (columns.Schema.Count == 0)
        {
            return [];
        }

        using ISession session = job.Engine.Open(columns, job, keepPartitions: false);
        return Of(session, columns.Schema.Sum(field => field.Width));
    }

    public static ValueTally[] Of(ISession session, int seriesCount)
    {
        ValueTally[] tallies = [.. Enumerable.Range(0, seriesCount).Select(_ => new ValueTally())];
        session.Run(new ValueCountsTask(), part =>
        {
            foreach ((int series, string? value, long count) in ValueCountsTask.Entries(part))
            {
                tallies[series].Add(value, count);
            }
        });
        Array.ForEach(tallies, tally => tally.MergeForms());
        return tallies[0].Missing + tallies[0].Counted > 0 ? tallies : throw FeatureValues.NoRows();
    }

    /// <summary>The values, most frequent first, and equally frequent ones in ordinal order.</summary>
    public IEnumerable<string> ByFrequency() =>
        _counts.OrderByDescending(entry => entry.Value).ThenBy(entry => entry.Key, StringComparer.Ordinal).Select(entry => entry.Key);

    private void MergeForms()
    {
        if (_counts.Keys.All(value => UnicodeForm.IsPlain(value)))
        {
            return;
        }

        foreach (IGrouping<string, string> forms in _counts.Keys.ToLookup(value => value, UnicodeForm.Comparer))
        {
            string preferred = UnicodeForm.Preferred(forms);
            foreach (string other in forms.Where(form => form != preferred))
            {
                _counts[preferred] += _counts[other];
                _counts.Remove(other);
            }
        }
    }

    private void Add(string? value, long count)
    {
        if (value is null)
        {
            Missing += count;
        }
        else if (_counts.Count < MaxValues || _counts.ContainsKey(value))
        {
            _counts[value] = _counts.GetValueOrDefault(value) + count;
            Counted += count;
        }
        else
        {
            Overflowed = true;
        }
    }
}
