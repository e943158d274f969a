using System.Collections;

namespace SparkMl.Metrics;

/// <summary>One true label's counts. Reads as a full row but stores no zeros: 10,000 full rows would take 800 MB.</summary>
internal sealed class ConfusionRow(int columns) : IReadOnlyList<long>
{
    /// <summary>The counts above zero, by column.</summary>
    public Dictionary<int, long> Cells { get; } = [];

    public long Unanswered { get; set; }

    public long Support => Cells.Values.Sum() + Unanswered;

    public int Count => columns;

    public long this[int index]
    {
        get
        {
            ArgumentOutOfRangeException.ThrowIfNegative(index);
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(index, columns);
            return Cells.GetValueOrDefault(index);
        }
    }

    public IEnumerator<long> GetEnumerator() => Enumerable.Range(0, columns).Select(column => this[column]).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
