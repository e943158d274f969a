namespace SparkMl;

public sealed partial class Frame
{
    /// <summary>The columns, with the conventions of the text file that they came from, whatever steps have followed.</summary>
    internal Schema SchemaOfSource => Schema.WithConventions(Plan.FileConventions);

    /// <summary>Adds a computed column, or replaces the one of that name. <see cref="ComputedColumns" /> does so in a model.</summary>
    /// <exception cref="SchemaException">The expression reads an unknown column, or a type does not fit.</exception>
    public Frame WithColumn(string name, Expr value) => new ComputedColumnsModel(SchemaOfSource, [(name, value)]).Transform(this);

    /// <summary>Adds a column that an expression of Spark SQL computes, or replaces the one of that name.</summary>
    /// <exception cref="ParameterException">The expression is malformed.</exception>
    /// <exception cref="SchemaException">It reads an unknown column, or a type does not fit.</exception>
    public Frame WithColumn(string name, string expression) => WithColumn(name, Expr.Parse(expression));

    /// <summary>Keeps the rows for which a condition is true. Unlike a <see cref="Filter" />, it runs on workers.</summary>
    /// <inheritdoc cref="WithColumn(string, Expr)" path="/exception" />
    public Frame Where(Expr condition)
    {
        ArgumentNullException.ThrowIfNull(condition);
        var filter = new ComputedColumnsModel(SchemaOfSource, [], condition);

        // A column that the condition does not read is computed for the kept rows alone.
        return Plan is TransformPlan { UnwatchedStage: ComputedColumnsModel { Filter: null } last } step
            && !filter.Inputs.Names.Intersect(last.Outputs.Names).Any()
            ? last.Transform(new Frame(step.Parent).Where(condition))
            : filter.Transform(this);
    }

    /// <summary>Keeps the rows for which a condition in Spark SQL is true.</summary>
    /// <inheritdoc cref="WithColumn(string, string)" path="/exception" />
    public Frame Where(string condition) => Where(Expr.Parse(condition));
}
