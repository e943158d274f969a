using System.Collections;
using System.Numerics;

namespace SparkMl.Metrics;

/// <summary>One true label's rows or weights. Reads as a full row but stores no zeros: 10,000 full rows would take 800 MB.</summary>
internal sealed class ConfusionRow<T>(int columns) : IReadOnlyList<T>
    where T : struct, INumber<T>
{
    /// <summary>The amounts above zero, by column. They are kept in order, so that sums do not depend on the order of the rows.</summary>
    public SortedList<int, T> Cells { get; } = [];

    public T Unanswered { get; set; }

    public T Support => Cells.Values.Aggregate(Unanswered, (sum, cell) => sum + cell);

    public int Count => columns;

    public T this[int index]
    {
        get
        {
            ArgumentOutOfRangeException.ThrowIfNegative(index);
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(index, columns);
            return Cells.GetValueOrDefault(index);
        }
    }

    public IEnumerator<T> GetEnumerator() => Enumerable.Range(0, columns).Select(column => this[column]).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
