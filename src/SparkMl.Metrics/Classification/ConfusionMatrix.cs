using System.Numerics;
using System.Runtime.InteropServices;

namespace SparkMl.Metrics;

/// <summary>Counts how often each true label meets each predicted label. Memory follows the distinct pairs seen.</summary>
/// <remarks>Not thread-safe: fill one matrix per thread or partition, then <see cref="Merge(ConfusionMatrix{TLabel})"/> them.</remarks>
/// <typeparam name="TLabel">Any type with equality and a default order, such as a number, a string or an enum.</typeparam>
public sealed class ConfusionMatrix<TLabel>
    where TLabel : notnull
{
    private const int MaxReportedLabels = 10_000;
    private const int NoAnswer = -1;

    // Labels get ids in order of arrival, and are sorted only when someone asks.
    private readonly Dictionary<TLabel, int> _ids = [];
    private readonly Dictionary<(int Actual, int Predicted), Cell> _cells = [];
    private IReadOnlyList<TLabel>? _sortedLabels;
    private bool _hasWeights;

    /// <summary>Creates an empty matrix.</summary>
    /// <param name="labels">Labels that appear even if no row has them.</param>
    /// <exception cref="ArgumentException">A label is null or NaN.</exception>
    public ConfusionMatrix(IEnumerable<TLabel>? labels = null)
    {
        foreach (TLabel label in labels ?? [])
        {
            Register(RequirePresent(label, nameof(labels)));
        }
    }

    /// <summary>Every label given or seen so far, ascending. Strings compare ordinally, and -0.0 is 0.0.</summary>
    public IReadOnlyList<TLabel> Labels => _sortedLabels ??= [.. _ids.Keys.Order(LabelRules<TLabel>.Order)];

    /// <summary>The number of rows with this true label and this prediction; 0 for a pair never seen.</summary>
    public long this[TLabel actual, TLabel predicted] =>
        _ids.TryGetValue(actual, out int row) && _ids.TryGetValue(predicted, out int column)
            ? _cells.GetValueOrDefault((row, column)).Rows
            : 0;

    /// <summary>Counts one row. A null or NaN prediction is a wrong answer that belongs to no column.</summary>
    /// <exception cref="ArgumentException">The true label is null or NaN.</exception>
    public void Add(TLabel actual, TLabel? predicted) => Add(actual, predicted, 1);

    /// <summary>Counts one row <paramref name="weight"/> times. A row of weight 0 is absent, and so are its labels.</summary>
    /// <exception cref="ArgumentException">The true label is null or NaN, or the weight is negative or not finite.</exception>
    public void Add(TLabel actual, TLabel? predicted, double weight)
    {
        Require.Weight(weight);
        if (weight == 0)
        {
            return;
        }

        if (LabelRules<TLabel>.IsMissing(actual))
        {
            throw new ArgumentException("The true label is missing (null or NaN).", nameof(actual));
        }

        ref Cell cell = ref CellAt(Register(actual), LabelRules<TLabel>.IsMissing(predicted) ? NoAnswer : Register(predicted));
        cell.Rows++;
        cell.Weight.Add(weight);
        _hasWeights |= weight != 1;
    }

    /// <summary>Counts a batch of rows, or none of them if it throws.</summary>
    /// <exception cref="ArgumentException">The lengths differ, or a true label is null or NaN.</exception>
    public void Add(ReadOnlySpan<TLabel> actual, ReadOnlySpan<TLabel> predicted) => AddBatch(actual, predicted, []);

    /// <summary>Counts a batch of weighted rows, or none of them if it throws.</summary>
    /// <exception cref="ArgumentException">The lengths differ, a true label is missing, or a weight is negative or not finite.</exception>
    public void Add(ReadOnlySpan<TLabel> actual, ReadOnlySpan<TLabel> predicted, ReadOnlySpan<double> weights)
    {
        Require.Weights(weights, actual.Length);
        AddBatch(actual, predicted, weights);
    }

    /// <summary>Adds the labels and rows of another matrix to this one.</summary>
    public void Merge(ConfusionMatrix<TLabel> other) => Merge(other, label => label);

    /// <summary>Adds the rows of another matrix under other labels. Labels that get the same new one are counted together.</summary>
    /// <param name="other">The rows.</param>
    /// <param name="relabel">Is asked once for each label, in the order in which the other matrix first met them.</param>
    /// <exception cref="ArgumentException">A new label is null or NaN.</exception>
    public void Merge(ConfusionMatrix<TLabel> other, Func<TLabel, TLabel> relabel)
    {
        ArgumentNullException.ThrowIfNull(other);
        ArgumentNullException.ThrowIfNull(relabel);
        int[] ownIds = new int[other._ids.Count];
        foreach ((TLabel label, int id) in other._ids)
        {
            ownIds[id] = Register(RequirePresent(relabel(label), nameof(relabel)));
        }

        foreach (((int actual, int predicted), Cell cell) in other._cells)
        {
            ref Cell own = ref CellAt(ownIds[actual], predicted == NoAnswer ? NoAnswer : ownIds[predicted]);
            own.Rows += cell.Rows;
            own.Weight.Merge(cell.Weight);
        }

        _hasWeights |= other._hasWeights;
    }

    /// <summary>The text of its report.</summary>
    public override string ToString() => Report().ToString();

    /// <summary>Writes its state, for another process of the same release to <see cref="Read"/> and merge.</summary>
    /// <param name="writer">Takes the counts.</param>
    /// <param name="writeLabel">Writes one label to the same writer.</param>
    public void Write(BinaryWriter writer, Action<TLabel> writeLabel)
    {
        ArgumentNullException.ThrowIfNull(writer);
        ArgumentNullException.ThrowIfNull(writeLabel);
        writer.Write(_hasWeights);
        writer.Write(_ids.Count);
        foreach (TLabel label in _ids.Keys)
        {
            writeLabel(label);
        }

        writer.Write(_cells.Count);
        foreach (((int actual, int predicted), Cell cell) in _cells)
        {
            writer.Write(actual);
            writer.Write(predicted);
            writer.Write(cell.Rows);
            cell.Weight.Write(writer);
        }
    }

    /// <summary>Reads what <see cref="Write"/> wrote.</summary>
    /// <param name="reader">Gives the counts.</param>
    /// <param name="readLabel">Reads one label from the same reader.</param>
    public static ConfusionMatrix<TLabel> Read(BinaryReader reader, Func<TLabel> readLabel)
    {
        ArgumentNullException.ThrowIfNull(reader);
        ArgumentNullException.ThrowIfNull(readLabel);
        var matrix = new ConfusionMatrix<TLabel> { _hasWeights = reader.ReadBoolean() };
        int[] ids = new int[reader.ReadInt32()];
        for (int i = 0; i < ids.Length; i++)
        {
            ids[i] = matrix.Register(RequirePresent(readLabel(), nameof(readLabel)));
        }

        for (int left = reader.ReadInt32(); left > 0; left--)
        {
            int actual = reader.ReadInt32();
            int predicted = reader.ReadInt32();
            ref Cell cell = ref matrix.CellAt(ids[actual], predicted == NoAnswer ? NoAnswer : ids[predicted]);
            cell.Rows += reader.ReadInt64();
            cell.Weight.Merge(CompensatedSum.Read(reader));
        }

        return matrix;
    }

    /// <summary>Scores the rows counted so far. Later rows do not change the report.</summary>
    /// <exception cref="InvalidOperationException">There are more than 10,000 distinct labels.</exception>
    public ClassificationReport Report() => ReportIn(Labels);

    /// <summary>The same, with the labels in another order.</summary>
    /// <inheritdoc cref="Report()" path="/exception" />
    public ClassificationReport Report(IComparer<TLabel> order) => ReportIn([.. _ids.Keys.Order(order)]);

    private static TLabel RequirePresent(TLabel label, string parameter) =>
        LabelRules<TLabel>.IsMissing(label) ? throw new ArgumentException("A label cannot be null or NaN.", parameter) : label;

    private ClassificationReport ReportIn(IReadOnlyList<TLabel> labels)
    {
        if (_ids.Count > MaxReportedLabels)
        {
            throw new InvalidOperationException(
                $"There are {TextTable.Count(_ids.Count)} distinct labels, and a classification report takes at most " +
                $"{TextTable.Count(MaxReportedLabels)}. If the label is a quantity, evaluate it as a regression.");
        }

        int[] positions = new int[_ids.Count];
        foreach ((int position, TLabel label) in labels.Index())
        {
            positions[_ids[label]] = position;
        }

        ConfusionRow<long>[] counts = Arrange(positions, cell => cell.Rows);
        ConfusionRow<double>[] weights = Arrange(positions, cell => cell.Weight.Value);
        return new ClassificationReport([.. labels.Select(LabelRules<TLabel>.Format)], counts, weights, _hasWeights);
    }

    private void AddBatch(ReadOnlySpan<TLabel> actual, ReadOnlySpan<TLabel> predicted, ReadOnlySpan<double> weights)
    {
        Require.SameLength(actual, predicted);
        for (int i = 0; i < actual.Length; i++)
        {
            if (LabelRules<TLabel>.IsMissing(actual[i]) && (weights.IsEmpty || weights[i] > 0))
            {
                throw new ArgumentException($"The true label at index {i} is missing (null or NaN).", nameof(actual));
            }
        }

        for (int i = 0; i < actual.Length; i++)
        {
            Add(actual[i], predicted[i], weights.IsEmpty ? 1 : weights[i]);
        }
    }

    private ConfusionRow<T>[] Arrange<T>(int[] positions, Func<Cell, T> amount)
        where T : struct, INumber<T>
    {
        ConfusionRow<T>[] rows = Array.ConvertAll(positions, _ => new ConfusionRow<T>(positions.Length));
        foreach (((int actual, int predicted), Cell cell) in _cells)
        {
            ConfusionRow<T> row = rows[positions[actual]];
            if (predicted == NoAnswer)
            {
                row.Unanswered = amount(cell);
            }
            else
            {
                row.Cells[positions[predicted]] = amount(cell);
            }
        }

        return rows;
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

    private ref Cell CellAt(int actual, int predicted) =>
        ref CollectionsMarshal.GetValueRefOrAddDefault(_cells, (actual, predicted), out _);

    private struct Cell
    {
        public long Rows;
        public CompensatedSum Weight;
    }
}
