namespace SparkMl.Cli;

/// <summary>What <c>--with</c> and <c>--where</c> ask for, before the rows' columns are known.</summary>
/// <param name="Given">The columns to compute.</param>
/// <param name="Condition">What a row must meet. It sees all computed columns.</param>
/// <param name="Saved">Those that a model computes after the given ones.</param>
internal sealed record RowSteps((string Name, Expr Value)[] Given, Expr? Condition, SavedColumns? Saved = null)
{
    private const string With = "--with";
    private const string Where = "--where";

    public static RowSteps Parse(string[] columns, string? condition) => new(
        Blaming(With, () => Array.ConvertAll(columns, ComputedColumns.Parse)),
        condition is null ? null : Blaming(Where, () => Expr.Parse(condition)));

    /// <summary>The steps for rows that a model will get. A column that it computes in the same way is not computed twice.</summary>
    public RowSteps Before(Transformer model)
    {
        var saved = new SavedColumns(model);
        (string Name, Expr Value)[] further = Array.FindAll(Given, column => !saved.All.Contains(column));
        if (saved.All.FirstOrDefault(own => Array.Exists(further, column => column.Name == own.Name)) is ({ } name, { } value))
        {
            throw new UsageException(
                $"{With}: The model computes {Display.Quote(name)} itself, as {Display.Quote(value.ToString())}. Choose another name.");
        }

        return new RowSteps(further, Condition, saved);
    }

    /// <summary>The columns that a model gets.</summary>
    public Schema AddGivenTo(Schema rows) => new RowSteps(Given, Condition: null).For(rows, required: []).View.Schema;

    /// <summary>Checks the expressions against the rows' columns.</summary>
    /// <param name="rows">The columns as they were read.</param>
    /// <param name="required">The columns in which a row must have a value.</param>
    /// <param name="wanted">Further columns that will be asked for.</param>
    public RowPlan For(Schema rows, string[] required, params IEnumerable<string> wanted)
    {
        var view = new ComputedView(rows);
        ComputedColumnsModel[] added = Blaming(With, () => Array.ConvertAll(Given, column => view.Add(column.Name, column.Value)));
        foreach (ComputedColumnsModel stage in Saved?.StagesFor([.. required, .. wanted, .. Condition?.Columns ?? []]) ?? [])
        {
            if (stage.Inputs.All(input => view.Schema.Find(input.Name) is not null))
            {
                Array.ForEach([.. stage.Columns], column => view.Add(column.Name, column.Value));
            }
        }

        List<Expr> conditions = [.. required.Where(view.Computes).Select(name => Functions.Col(name).IsNotNull())];
        if (Condition is not null)
        {
            conditions.Add(Blaming(Where, () => new ComputedColumnsModel(view.Schema, [], Condition)).Filter!);
        }

        Expr? filter = conditions.Count > 0 ? view.Inline(conditions.Aggregate((all, next) => all & next)) : null;
        return new RowPlan(view, added, filter, Array.FindAll(required, name => !view.Computes(name)));
    }

    private static T Blaming<T>(string option, Func<T> work)
    {
        try
        {
            return work();
        }
        catch (SparkMlException error) when (error.Blame(option))
        {
            throw;
        }
    }
}

/// <summary>The steps for rows whose columns are known.</summary>
/// <param name="View">The columns, with all computed ones.</param>
/// <param name="Added">The stages that compute the given columns.</param>
/// <param name="Filter">The rows to keep, in terms of their own columns, so that a pipeline still gets those as they were read.</param>
/// <param name="Required">Their own columns in which a row must have a value.</param>
internal sealed record RowPlan(ComputedView View, ComputedColumnsModel[] Added, Expr? Filter, string[] Required);
