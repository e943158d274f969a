namespace SparkMl;

/// <summary>Puts labels and predictions back into the user's terms, when a pipeline has indexed the label into another column.</summary>
/// <param name="Values">What each index stands for.</param>
/// <param name="Prediction">The model's prediction in those terms.</param>
/// <param name="IndexOfClass">For each of that one's classes, its place among the model's probabilities.</param>
internal sealed record IndexedLabels(Column Values, Field Prediction, int[] IndexOfClass)
{
    /// <summary>Null unless the prediction is of such indices, and the label that was asked for is the column that was indexed.</summary>
    public static IndexedLabels? Find(Schema scored, Field prediction, string? labelCol) =>
        prediction is { Target: { } target, Classes.Numbers: { } indices }
        && scored.Find(target) is { Kind: ColumnKind.Number, Slots: [{ Categories: { } categories } source] }
        && source.Name != target && scored.Find(labelCol ?? source.Name) == scored.Find(source.Name)
        && categories.Distinct().Count() == categories.Count && indices.All(index => CategoryList.IsIndex(index, categories.Count))
            ? Of(categories, prediction)
            : null;

    public Column Decode(Column indices) => Values.Take(Array.ConvertAll(((NumericColumn)indices).ToArray(), index => (int)index));

    private static IndexedLabels Of(IReadOnlyList<string> categories, Field prediction)
    {
        double[] numbers = [.. categories.Select(Vocabulary.AsNumber).OfType<double>().Where(double.IsFinite).Distinct()];
        Column values = numbers.Length == categories.Count ? NumericColumn.Of(numbers) : new TextColumn(categories.ToArray());
        Column learned = values.Take([.. prediction.Classes!.Numbers!.Select(index => (int)index)]);
        ClassList classes = Labels.Classes(learned, prediction.Name);
        Field decoded = classes.Numbers is null ? Field.Text(prediction.Name) : Field.Number(prediction.Name);
        int[] indexOfClass = [.. Labels.Positions(learned, classes).Index().OrderBy(one => one.Item).Select(one => one.Index)];
        return new IndexedLabels(values, decoded with { Classes = classes }, indexOfClass);
    }
}
