namespace SparkMl.Authoring;

/// <summary>A stage that numbers a column's values. If a classifier learns those indices, its thresholds follow their order.</summary>
public interface IIndexer : IStage
{
    /// <summary>The column of values.</summary>
    string InputCol { get; }

    /// <summary>The column of indices.</summary>
    string OutputCol { get; }

    /// <summary>The values among some rows, in the order of the indices that a fit on them gives.</summary>
    IReadOnlyList<string> FindValues(Frame data, Job job);
}
