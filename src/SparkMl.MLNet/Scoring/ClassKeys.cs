namespace SparkMl.MLNet;

/// <summary>The keys that stand for a classifier's labels, which are also the slots of its scores.</summary>
/// <param name="Names">The name of each key.</param>
/// <param name="IndexOfLabel">The position among the keys of each label.</param>
/// <param name="Values">The annotation that tells what the keys stand for.</param>
internal sealed record ClassKeys(IReadOnlyList<string> Names, int[] IndexOfLabel, DataViewSchema.Annotations Values)
{
    /// <summary>Keys in the order of the labels.</summary>
    public static ClassKeys Of(ClassList labels)
    {
        var values = new DataViewSchema.Annotations.Builder();
        if (labels.Numbers is { } numbers && numbers.All(number => Math.Abs(number) <= FrameTypes.LargestExactFloat))
        {
            values.AddVector(Annotating.KeyValues, NumberDataViewType.Single, labels.Count, i => (float)numbers[i]);
        }
        else
        {
            values.AddTexts(Annotating.KeyValues, labels.Count, i => labels.Names[i]);
        }

        return new ClassKeys(labels.Names, [.. Enumerable.Range(0, labels.Count)], values.ToAnnotations());
    }

    /// <summary>The keys of a label column, in whose order ML.NET's evaluator takes the scores to be.</summary>
    /// <exception cref="SchemaException">A label has no key, or there are too many.</exception>
    public static ClassKeys Of(ClassList labels, ViewColumn keys)
    {
        string column = Display.Quote(keys.Field.Name);
        if (((KeyDataViewType)keys.Source.Type).Count > Labels.MaxClasses)
        {
            throw new SchemaException(
                $"Column {column} has more than {Display.Count(Labels.MaxClasses)} keys, which is too many classes. " +
                "MapValueToKey makes one key for each label that occurs.");
        }

        var rows = new Partition(new Schema(keys.Field), [keys.ListKeyValues()!]);
        string[] names = Array.ConvertAll(rows.AsWritten(0).Values.ToArray(), name => name ?? "");
        int[] labelOfKey = [.. names.Select((name, key) => FindLabel(labels, name, rows, key))];
        int[] indexOfLabel = [.. Enumerable.Range(0, labels.Count).Select(label => Array.IndexOf(labelOfKey, label))];
        if (Array.IndexOf(indexOfLabel, -1) is >= 0 and int unknown)
        {
            throw new SchemaException(
                $"The model predicts {Display.Quote(labels.Names[unknown])}, but the keys of column {column} stand for " +
                $"{Display.List(names)}. Fit MapValueToKey on rows of all classes, or drop that column.");
        }

        var values = new DataViewSchema.Annotations.Builder();
        values.Add(keys.Source.Annotations, name => name == Annotating.KeyValues);
        return new ClassKeys(names, indexOfLabel, values.ToAnnotations());
    }

    private static int FindLabel(ClassList labels, string name, Partition keyValues, int key)
    {
        int label = labels.IndexOf(name);
        return label < 0 && keyValues.Schema[0].Kind == ColumnKind.Number ? labels.IndexOf(keyValues.Numbers(0)[key]) : label;
    }
}
