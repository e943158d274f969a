namespace SparkMl;

/// <summary>The classes of a label column, and the rows and the weight of each.</summary>
internal sealed record ClassTotals(ClassList Classes, long[] Rows, double[] Weights)
{
    /// <summary>Counts the rows that have a label and weight.</summary>
    public static ClassTotals Of(Frame data, string labelCol, string? weightCol, Job job)
    {
        Field label = data.Schema.Require(labelCol, ColumnKind.Number, ColumnKind.Text);
        var all = new ClassTotals(Labels.Classes(Column.Empty(label), label.Name), [], []);
        LabelledRows.ForEach(data.DropMissing(label.Name), [label], weightCol, job, (rows, weights) =>
        {
            all = all.For(Labels.Union(all.Classes, Labels.Classes(rows.Columns[0], label.Name), label.Name));
            int[] positions = Labels.Positions(rows.Columns[0], all.Classes);
            for (int row = 0; row < positions.Length; row++)
            {
                all.Rows[positions[row]]++;
                all.Weights[positions[row]] += weights?[row] ?? 1;
            }
        });
        return all;
    }

    /// <summary>The totals of another list of classes: 0 for those that have no rows.</summary>
    public ClassTotals For(ClassList classes)
    {
        var totals = new ClassTotals(classes, new long[classes.Count], new double[classes.Count]);
        foreach ((int own, int position) in Labels.Positions(Labels.ToColumn(Classes), classes).Index().Where(one => one.Item >= 0))
        {
            totals.Rows[position] += Rows[own];
            totals.Weights[position] += Weights[own];
        }

        return totals;
    }
}
