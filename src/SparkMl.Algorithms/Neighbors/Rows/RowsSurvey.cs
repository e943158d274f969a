namespace SparkMl;

/// <summary>What a neighbour model must know of training rows that it does not hold.</summary>
/// <param name="PartitionSizes">The rows in each partition.</param>
/// <param name="Size">What they take as they come.</param>
/// <param name="Shape">How their vectors are saved.</param>
/// <param name="Classes">Null unless they have some.</param>
/// <param name="LabelCol">What errors call the classes' column.</param>
internal sealed partial record RowsSurvey(int[] PartitionSizes, RowsSize Size, ColumnShape Shape, ClassList? Classes, string LabelCol)
    : IMergeable<RowsSurvey>
{
    public long[] Offsets()
    {
        var offsets = new long[PartitionSizes.Length + 1];
        for (int i = 0; i < PartitionSizes.Length; i++)
        {
            offsets[i + 1] = offsets[i] + PartitionSizes[i];
        }

        return offsets;
    }

    public RowsSurvey Merge(RowsSurvey later) => new(
        [.. PartitionSizes, .. later.PartitionSizes],
        Size.Add(later.Size),
        Shape.Add(later.Shape),
        Classes is null || later.Classes is null ? Classes ?? later.Classes : Labels.Union(Classes, later.Classes, LabelCol),
        LabelCol);
}

/// <summary>Checks a partition's vectors and any labels and weights, and surveys them.</summary>
internal sealed partial class RowsSurveyTask(RowLabels labels) : IPartitionTask<RowsSurvey>
{
    /// <summary>Checks the labels that follow the vectors, and gives their classes if they are of that kind.</summary>
    public static ClassList? CheckLabels(Partition rows, RowLabels labels)
    {
        if (labels == RowLabels.Quantities)
        {
            Labels.Require(rows, 1);
        }

        return labels == RowLabels.Classes && rows.RowCount > 0 ? Labels.Classes(rows, 1) : null;
    }

    public RowsSurvey Run(Partition partition, TaskContext context)
    {
        NumericColumn vectors = partition.RequireFinite();
        ClassList? classes = CheckLabels(partition, labels);
        _ = Labels.Weights(partition);
        string labelCol = partition.Schema[labels == RowLabels.None ? 0 : 1].Name;
        return new RowsSurvey([partition.RowCount], RowsSize.Of(vectors), ColumnShape.Of(vectors), classes, labelCol);
    }
}
