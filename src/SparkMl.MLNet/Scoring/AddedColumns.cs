namespace SparkMl.MLNet;

/// <summary>Lists the columns that a stage adds to a data view.</summary>
internal static class AddedColumns
{
    /// <param name="input">The view's columns.</param>
    /// <param name="outputs">What the stage writes.</param>
    /// <param name="answers">Those among them that its last learner writes, if it has one.</param>
    /// <param name="label">The column that this learned, if it is known.</param>
    public static OutColumn[] Of(DataViewSchema input, IEnumerable<Field> outputs, Answers? answers, ViewColumn? label)
    {
        IEnumerable<OutColumn> others = outputs
            .Where(output => answers?.Includes(output) != true)
            .Select(output => new FrameTypes(output, warn: null).Write(isExact: false))
            .Select(column => column with { Name = StageNames.InView(column.Name, input) });
        return answers is null ? [.. others] : [.. others, .. new ScoreColumns(answers, input).List(label)];
    }
}
