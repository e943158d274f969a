namespace SparkMl.Tests;

/// <summary>Classes that overlap, by a formula that gives the same rows in Python.</summary>
internal static class Waves
{
    public static Frame Rows(int first, int count, int classes = 2)
    {
        double Label(int row) => (first + row) % classes;
        double Feature(int row, int position) => position == 0
            ? Label(row) + (1.5 * Math.Sin((first + row) * 1.7))
            : (Label(row) * 0.5) + Math.Sin((first + row) * 1.7) + Math.Cos((first + row) * 0.9);

        return Frame.From(new Partition(
            new Schema(Field.Vector("features", 2), Field.Number("label"), Field.Number("w"), Field.Text("kind")),
            [
                Make.Column(Make.Rows(count, 2, Feature)),
                NumericColumn.Of(Make.Values(count, Label)),
                NumericColumn.Of(Make.Values(count, row => 1 + ((first + row) % 5))),
                new TextColumn(Enumerable.Range(0, count).Select(row => $"kind {Label(row)}").ToArray()),
            ]));
    }

    /// <summary>The probabilities at one position.</summary>
    public static double[] Chances(this Transformer model, Frame rows, int position = 1)
    {
        NumericColumn all = model.Transform(rows).Collect(new Job { Warn = null }).Numbers("probability");
        return Make.Values(all.RowCount, row => all[row, position]);
    }

    public static double[] Answers(this Transformer model, Frame rows) =>
        model.Transform(rows).Collect(new Job { Warn = null }).Numbers("prediction").ToArray();

    /// <summary>Numbers the labels in descending order, so that the higher one gets the index 0.</summary>
    public static Pipeline Indexed() => new(
        new StringIndexerModel(new StringIndexer { InputCol = "kind", OutputCol = "index" }, Field.Text("kind"), ["kind 1", "kind 0"]),
        new LogisticRegression { LabelCol = "index" });
}
