using System.Runtime.InteropServices;

namespace SparkMl.Metrics;

/// <summary>Counts how often each true label meets each predicted label. Memory follows the distinct pairs seen.</summary>
/// <remarks>Not thread-safe: fill one matrix per thread or partition, then <see cref="Merge"/> them.</remarks>
/// <typeparam name="TLabel">Any type with equality and a default order, such as a number, a string or an enum.</typeparam>
public sealed class ConfusionMatrix<TLabel>
    where TLabel : notnull
{
    private const int MaxReportedLabels = 10_000;
    private const int NoAnswer = -1;

    // Labels get ids in order of arrival, and are sorted only when someone asks.
    private readonly Dictionary<TLabel, int> _ids = [];
    private readonly Dictionary<(int Actual, int Predicted), long> _counts = [];
    private IReadOnlyList<TLabel>? _sortedLabels;

    /// <summary>Creates an empty matrix.</summary>
    /// <param name="labels">Labels that appear even if no row has them.</param>
    /// <exception cref="ArgumentException">A label is null or NaN.</exception>
    public ConfusionMatrix(IEnumerable<TLabel>? labels = null)
    {
        foreach (TLabel label in labels ?? [])
        {
            if (LabelRules<TLabel>.IsMissing(label))
            {
                throw new ArgumentException("A label cannot be null or NaN.", nameof(labels));
            }

            Register(label);
        }
    }

    /// <summary>Every label given or seen so far, ascending. Strings compare ordinally, and -0.0 is 0.0.</summary>
    public IReadOnlyList<TLabel> Labels => _sortedLabels ??= [.. _ids.Keys.Order(LabelRules<TLabel>.Order)];

    /// <summary>The number of rows with this true label and this prediction; 0 for a pair never seen.</summary>
    public long this[TLabel actual, TLabel predicted] =>
        _ids.TryGetValue(actual, out int row) && _ids.TryGetValue(predicted, out int column)
            ? _counts.GetValueOrDefault((row, column))
            : 0;

    /// <summary>Counts one row. A null or NaN prediction is a wrong answer that belongs to no column.</summary>
    /// <exception cref="ArgumentException">The true label is null or NaN.</exception>
    public void Add(TLabel actual, TLabel? predicted)
    {
        if (LabelRules<TLabel>.IsMissing(actual))
        {
            throw new ArgumentException("The true label is missing (null or NaN).", nameof(actual));
        }

        Count(Register(actual), LabelRules<TLabel>.IsMissing(predicted) ? NoAnswer : Register(predicted), 1);
    }

    /// <summary>Counts a batch of rows, or none of them if it throws.</summary>
    /// <exception cref="ArgumentException">The lengths differ, or a true label is null or NaN.</exception>
    public void Add(ReadOnlySpan<TLabel> actual, ReadOnlySpan<TLabel> predicted)
    {
        Require.SameLength(actual, predicted);
        for (int i = 0; i < actual.Length; i++)
        {
            if (LabelRules<TLabel>.IsMissing(actual[i]))
            {
                throw new ArgumentException($"The true label at index {i} is missing (null or NaN).", nameof(actual));
            }
        }

        for (int i = 0; i < actual.Length; i++)
        {
            Add(actual[i], predicted[i]);
        }
    }

    /// <summary>Adds the labels and rows of another matrix to this one.</summary>
    public void Merge(ConfusionMatrix<TLabel> other)
    {
        ArgumentNullException.ThrowIfNull(other);
        int[] ownIds = new int[other._ids.Count];
        foreach ((TLabel label, int id) in other._ids)
        {
            ownIds[id] = Register(label);
        }

        foreach (((int actual, int predicted), long rows) in other._counts)
        {
            Count(ownIds[actual], predicted == NoAnswer ? NoAnswer : ownIds[predicted], rows);
        }
    }

    /// <summary>Scores the rows counted so far. Later rows do not change the report.</summary>
    /// <exception cref="InvalidOperationException">There are more than 10,000 distinct labels.</exception>
    public ClassificationReport Report()
    {
        if (_ids.Count > MaxReportedLabels)
        {
            throw new InvalidOperationException(
                $"There are {TextTable.Count(_ids.Count)} distinct labels, and a classification report takes at most " +
                $"{TextTable.Count(MaxReportedLabels)}. If the label is a quantity, evaluate it as a regression.");
        }

        int[] positions = new int[_ids.Count];
        foreach ((int position, TLabel label) in Labels.Index())
        {
            positions[_ids[label]] = position;
        }

        ConfusionRow[] rows = [.. Labels.Select(_ => new ConfusionRow(positions.Length))];
        foreach (((int actual, int predicted), long count) in _counts)
        {
            ConfusionRow row = rows[positions[actual]];
            if (predicted == NoAnswer)
            {
                row.Unanswered = count;
            }
            else
            {
                row.Cells[positions[predicted]] = count;
            }
        }

        return new ClassificationReport([.. Labels.Select(LabelRules<TLabel>.Format)], rows);
    }

    private int Register(TLabel label)
    {
        if (!_ids.TryGetValue(label, out int id))
        {
            id = _ids.Count;
            _ids.Add(LabelRules<TLabel>.Canonical(label), id);
            _sortedLabels = null;
        }

        return id;
    }

    private void Count(int actual, int predicted, long rows) =>
        CollectionsMarshal.GetValueRefOrAddDefault(_counts, (actual, predicted), out _) += rows;
}
