namespace SparkMl.Authoring;

/// <summary>What can be told of a stage's columns without a schema.</summary>
public static class StageColumns
{
    /// <summary>What a fitted model reads, or an estimator names as its <c>inputCol</c>. Null if that is not known.</summary>
    public static IReadOnlyList<string>? KnownInputs(this IStage stage) =>
        stage is Transformer model ? [.. model.Inputs.Names] : Named(stage, "inputCol");

    /// <summary>What a fitted model writes, or an estimator names as its <c>outputCol</c>. Null if that is not known.</summary>
    public static IReadOnlyList<string>? KnownOutputs(this IStage stage) =>
        stage is Transformer model ? [.. model.Outputs.Names] : Named(stage, "outputCol");

    /// <summary>The columns that a stage, or any stage inside it, learns from besides its features and its label.</summary>
    public static IEnumerable<string> SideColumns(this IStage stage) =>
    [
        .. stage.ColumnsFor(ColumnRole.Weight), .. stage.ColumnsFor(ColumnRole.Offset), .. stage.ColumnsFor(ColumnRole.Validation),
        .. stage.ColumnsFor(ColumnRole.Id),
    ];

    private static string[]? Named(IStage stage, string key) =>
        StageDescriptor.Of(stage)?.Find(key)?.Get(stage) is string name ? [name] : null;
}
