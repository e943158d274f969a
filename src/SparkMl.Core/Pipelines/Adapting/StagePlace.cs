namespace SparkMl.Authoring;

/// <summary>Where a stage stands in a pipeline: the columns that reach it, and what later stages make of them.</summary>
public sealed class StagePlace
{
    internal StagePlace(Schema input, IStage[] stages, int position, IEnumerable<string> reserved)
    {
        Input = input;
        Later = stages[(position + 1)..];
        Labels = Present(TraceLabels(stages));
        Reserved = Present(Later.SelectMany(StageColumns.SideColumns).Concat(reserved));
    }

    /// <summary>The columns that the stage gets.</summary>
    public Schema Input { get; }

    /// <summary>The stages after it, with nested pipelines laid flat.</summary>
    public IReadOnlyList<IStage> Later { get; }

    /// <summary>Its columns that a later stage learns to predict, as they are or after a stage has rewritten them.</summary>
    public IReadOnlyList<string> Labels { get; }

    /// <summary>Its other columns that are no features: weights, offsets, validation flags, ids, and what a search reserves.</summary>
    public IReadOnlyList<string> Reserved { get; }

    // A label that is made of one column gives that column away. Of several, some may well be features.
    private List<string> TraceLabels(IStage[] stages)
    {
        List<string> labels = [.. Later.SelectMany(stage => stage.ColumnsFor(ColumnRole.Label))];
        foreach (IStage stage in stages.SelectMany(StageGraph.SelfAndDescendants).Reverse())
        {
            bool writesLabel = stage.KnownOutputs()?.Any(output => labels.Contains(output, StringComparer.OrdinalIgnoreCase)) == true;
            if (writesLabel && stage.KnownInputs() is [string source] && Input.Find(source)?.Kind != ColumnKind.Vector)
            {
                labels.Add(source);
            }
        }

        return labels;
    }

    private string[] Present(IEnumerable<string> columns) =>
        [.. columns.Select(name => Input.Find(name)?.Name).OfType<string>().Distinct()];
}
