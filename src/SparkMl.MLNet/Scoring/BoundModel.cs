namespace SparkMl.MLNet;

/// <summary>A model that has found its inputs among the columns of a data view. As a mapper it scores one row at a time.</summary>
internal sealed class BoundModel : IRowToRowMapper
{
    /// <param name="model">The model.</param>
    /// <param name="input">The view's columns.</param>
    /// <param name="trainedLabel">The label column that the model was fitted on. Without it, the view's own is looked for.</param>
    /// <exception cref="SchemaException">An input is absent, or has another type or length.</exception>
    public BoundModel(Transformer model, DataViewSchema input, ViewColumn? trainedLabel)
    {
        var layout = new ViewLayout(input);
        Answers? answers = Answers.Of(model);
        Model = model;
        Inputs = Array.ConvertAll(layout.Checked(() => layout.Schema.Match(model.Inputs)), position => layout.Columns[position]);
        Added = AddedColumns.Of(input, model.Outputs, answers, trainedLabel ?? layout.Find(answers?.LabelCol));
        InputSchema = input;
        OutputSchema = OutColumn.Append(input, Added);
    }

    public Transformer Model { get; }

    /// <summary>The column that feeds each of the model's inputs.</summary>
    public ViewColumn[] Inputs { get; }

    public OutColumn[] Added { get; }

    public DataViewSchema InputSchema { get; }

    public DataViewSchema OutputSchema { get; }

    public bool NeedsModel(bool[] active) => active.AsSpan(InputSchema.Count).Contains(true);

    /// <summary>The active columns that come from the input as they are.</summary>
    public IEnumerable<DataViewSchema.Column> PassedOn(bool[] active) => InputSchema.Where(column => active[column.Index]);

    public IEnumerable<DataViewSchema.Column> GetDependencies(IEnumerable<DataViewSchema.Column> dependingColumns) =>
        Dependencies(Getters.Mark(OutputSchema, dependingColumns));

    public DataViewSchema.Column[] Dependencies(bool[] active)
    {
        IEnumerable<DataViewSchema.Column> read = NeedsModel(active) ? Inputs.Select(column => column.Source) : [];
        return [.. PassedOn(active).Concat(read).DistinctBy(column => column.Index)];
    }

    public DataViewRow GetRow(DataViewRow input, IEnumerable<DataViewSchema.Column> activeColumns) =>
        new ScoredRow(this, input, Getters.Mark(OutputSchema, activeColumns));
}
