namespace SparkMl.MLNet;

/// <summary>The names of columns in a stage and in a data view. Our defaults are in lower case, and ML.NET's are not.</summary>
internal static class StageNames
{
    private static readonly (string Ours, string Theirs)[] Defaults = [(ColumnNames.Features, "Features"), (ColumnNames.Label, "Label")];

    /// <summary>What to rename, so that a stage which writes <c>features</c> replaces the column that it read.</summary>
    public static IEnumerable<(string Ours, string Theirs)> Renamings(IStage stage, Schema view) =>
        Defaults.Where(name => view.Find(name.Ours)?.Name == name.Theirs && !NamedBy(stage).Contains(name.Theirs));

    /// <summary>A view's columns under the names by which a stage is to see them.</summary>
    public static Schema SeenBy(IStage stage, Schema view)
    {
        Dictionary<string, string> ours = Renamings(stage, view).ToDictionary(name => name.Theirs, name => name.Ours);
        return new Schema(view.Select(column => column with { Name = ours.GetValueOrDefault(column.Name, column.Name) }));
    }

    /// <summary>The name under which ML.NET's next step will look for an output.</summary>
    public static string InView(string output, DataViewSchema view) =>
        view.GetColumnOrNull(output) is null ? Array.Find(Defaults, name => name.Ours == output).Theirs ?? output : output;

    /// <summary>All text in the parameters of a stage and those inside it, and the columns that fitted ones read or learned.</summary>
    public static IEnumerable<string> NamedBy(IStage stage) => stage.SelfAndDescendants().SelectMany(NamedItself);

    private static IEnumerable<string> NamedItself(IStage stage)
    {
        if (stage is Transformer model)
        {
            IEnumerable<Transformer> steps = PipelineModel.Flatten(model);
            return steps.SelectMany(step => step.Inputs.Names.Concat(step.Outputs.Select(output => output.Target).OfType<string>()));
        }

        IEnumerable<object?> values = (StageDescriptor.Of(stage)?.Parameters ?? []).Select(parameter => parameter.Get(stage));
        return values.SelectMany(value => value is string name ? [name] : value as IEnumerable<string> ?? []);
    }
}
