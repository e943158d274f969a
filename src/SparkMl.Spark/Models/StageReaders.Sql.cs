namespace SparkMl.Spark;

// The stage that holds a statement of SQL.
internal static partial class StageReaders
{
    [Reads(SqlInputs.ClassName)]
    public static IEnumerable<Transformer> ReadStatement(SparkStage stage, Translation translation)
    {
        SqlSelect select = SqlInputs.StatementOf(stage);
        List<Transformer> steps = [];
        var known = new Schema();
        if (select.Filter is { } filter)
        {
            steps.Add(Step([], filter));
        }

        // All items see the table's own columns, so one that takes a name which is still needed gets it last.
        List<(string Name, Expr Value)> renamings = [];
        (string Name, Expr Value)[] items = [.. SqlInputs.Computed(select)];
        foreach ((int i, (string name, Expr value)) in items.Index())
        {
            bool IsRead((string, Expr Value) item) => item.Value.Columns.Contains(name, StringComparer.OrdinalIgnoreCase);
            bool isInTable = known.Find(name) is not null || IsRead(items[i]) || translation.IsKnown(stage, name);
            string output = name;
            if (isInTable && items.Skip(i + 1).Any(IsRead))
            {
                output = $"{name}#{i}";
                renamings.Add((name, Functions.Col(output)));
            }

            steps.Add(Step([(output, value)], condition: null));
        }

        steps.AddRange(renamings.Select(renaming => Step([renaming], condition: null)));
        return steps;

        ComputedColumnsModel Step((string Name, Expr Value)[] columns, Expr? condition)
        {
            string[] unknown = [.. (condition ?? columns[0].Value).Columns.Where(name => known.Find(name) is null)];
            known = known.With(unknown.Distinct(StringComparer.OrdinalIgnoreCase).Select(name => translation.InputOfSql(stage, name)));
            try
            {
                var step = new ComputedColumnsModel(known, columns, condition);
                known = known.With(step.Outputs);
                return step;
            }
            catch (SchemaException error)
            {
                throw new SchemaException($"{error.Message} Spark does not save the types of columns, so give them (--types).", error);
            }
        }
    }
}
