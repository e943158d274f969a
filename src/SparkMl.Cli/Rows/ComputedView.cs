namespace SparkMl.Cli;

/// <summary>The columns that rows will have once some are computed. It puts an expression over those in terms of the rows' own.</summary>
internal sealed class ComputedView(Schema rows)
{
    private readonly List<(Schema Before, string Name, Expr Value)> _steps = [];

    public Schema Schema { get; private set; } = rows;

    /// <summary>Adds a column, and gives the stage that computes it.</summary>
    /// <exception cref="SchemaException">The expression does not suit the columns so far.</exception>
    public ComputedColumnsModel Add(string name, Expr value)
    {
        var stage = new ComputedColumnsModel(Schema, [(name, value)]);
        _steps.Add((Schema, stage.Outputs[0].Name, value));
        Schema = stage.TransformSchema(Schema);
        return stage;
    }

    public bool Computes(string column) => LastToWrite(Schema.Find(column)?.Name, _steps.Count) >= 0;

    public Expr Inline(Expr value) => Inline(value, Schema, _steps.Count);

    private Expr Inline(Expr value, Schema schema, int steps) => value.Substitute(name =>
    {
        string column = schema[name].Name;
        int step = LastToWrite(column, steps);
        return step < 0 ? Functions.Col(column) : Inline(_steps[step].Value, _steps[step].Before, step);
    });

    private int LastToWrite(string? column, int steps) => _steps[..steps].FindLastIndex(step => step.Name == column);
}
