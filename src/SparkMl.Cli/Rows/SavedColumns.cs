namespace SparkMl.Cli;

/// <summary>The columns that a model's first stages compute.</summary>
internal sealed class SavedColumns(Transformer model)
{
    private readonly ComputedColumnsModel[] _stages =
        [.. PipelineModel.Flatten(model).TakeWhile(stage => stage is ComputedColumnsModel).Cast<ComputedColumnsModel>()];

    public IEnumerable<(string Name, Expr Value)> All => _stages.SelectMany(stage => stage.Columns);

    /// <summary>The stages that scoring runs and those that some columns need besides, in their order.</summary>
    public List<ComputedColumnsModel> StagesFor(IEnumerable<string> columns) => Trace(columns.Concat(model.Outputs.Names)).Stages;

    /// <summary>What some columns are computed from, besides the model's inputs.</summary>
    public IEnumerable<Field> SourcesOf(IEnumerable<string> columns) =>
        Trace(columns).Sources.Where(source => model.Inputs.Find(source.Name) is null);

    /// <summary>Fails if a column can neither be computed, nor be taken from the rows as computed already.</summary>
    public void RequireSources(string column, Schema rows)
    {
        Field[] sources = [.. SourcesOf([column])];
        bool isGiven = rows.Find(column) is not null && new Schema(sources).Find(column) is null;
        if (!isGiven && Array.Find(sources, source => rows.Find(source.Name) is null) is { } absent)
        {
            throw new SchemaException($"There is no column {Display.Quote(absent.Name)}, from which {Display.Quote(column)} is computed.");
        }
    }

    private (List<ComputedColumnsModel> Stages, List<Field> Sources) Trace(IEnumerable<string> columns)
    {
        List<string> wanted = [.. columns];
        List<ComputedColumnsModel> stages = [];
        List<Field> sources = [];
        foreach (ComputedColumnsModel stage in Enumerable.Reverse(_stages))
        {
            if (wanted.Exists(name => stage.Outputs.Find(name) is not null))
            {
                stages.Insert(0, stage);
                wanted.AddRange(stage.Inputs.Names);
                sources.RemoveAll(source => stage.Outputs.Names.Concat(stage.Inputs.Names).Contains(source.Name));
                sources.AddRange(stage.Inputs);
            }
        }

        return (stages, sources);
    }
}
