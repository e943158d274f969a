namespace SparkMl;

/// <summary>Puts labels and predictions back into the user's terms, when a pipeline has indexed the label into another column.</summary>
internal sealed class IndexedLabels
{
    private readonly Column _values;
    private readonly int[] _probabilityOfClass;

    private IndexedLabels(IReadOnlyList<string> categories, Field prediction)
    {
        double[] numbers = [.. categories.Select(CategoryList.AsNumber).OfType<double>().Where(double.IsFinite).Distinct()];
        _values = numbers.Length == categories.Count ? NumericColumn.Of(numbers) : new TextColumn(categories.ToArray());
        Column learned = _values.Take([.. prediction.Classes!.Numbers!.Select(index => (int)index)]);
        ClassList classes = Labels.Classes(learned, prediction.Name);
        _probabilityOfClass = [.. Labels.Positions(learned, classes).Index().OrderBy(one => one.Item).Select(one => one.Index)];
        Prediction = (classes.Numbers is null ? Field.Text(prediction.Name) : Field.Number(prediction.Name)) with { Classes = classes };
    }

    public Field Prediction { get; }

    /// <summary>Null unless the prediction is of such indices, and the label that was asked for is the column that was indexed.</summary>
    public static IndexedLabels? Find(Schema scored, Field prediction, string? labelCol) =>
        prediction is { Target: { } target, Classes.Numbers: { } indices }
        && scored.Find(target) is { Kind: ColumnKind.Number, Slots: [{ Categories: { } categories } source] }
        && source.Name != target && scored.Find(labelCol ?? source.Name) == scored.Find(source.Name)
        && categories.Distinct().Count() == categories.Count && indices.All(index => CategoryList.IsIndex(index, categories.Count))
            ? new(categories, prediction)
            : null;

    /// <summary>Turns a partition of label indices, predicted indices and perhaps probabilities.</summary>
    public Partition Decode(Partition rows)
    {
        Column Values(int column) => _values.Take(Array.ConvertAll(rows.Numbers(column).ToArray(), index => (int)index));
        NumericColumn Reordered(NumericColumn probabilities) => NumericColumn.Of(
            Enumerable.Range(0, rows.RowCount).SelectMany(row => _probabilityOfClass.Select(at => probabilities[row, at])).ToArray(),
            probabilities.Width);

        return rows.WithColumns(
            rows.Schema.With(Prediction with { Name = rows.Schema[0].Name }, Prediction),
            [Values(0), Values(1), .. rows.Columns.Skip(2).Cast<NumericColumn>().Select(Reordered)]);
    }
}
