using System.Runtime.CompilerServices;
using SparkMl.Kernels;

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
            var labels = LabelGroups.Of(rows.Columns[0]);
            all = all.For(Labels.Union(all.Classes, Labels.Classes(labels.Spellings, label.Name), label.Name));
            all.Count(labels.Positions(all.Classes), weights);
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

    [MethodImpl(Simd.Hot)]
    private void Count(int[] positions, double[]? weights)
    {
        for (int row = 0; row < positions.Length; row++)
        {
            Rows[positions[row]]++;
            Weights[positions[row]] += weights?[row] ?? 1;
        }
    }
}
