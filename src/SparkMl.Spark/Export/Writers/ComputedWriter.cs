namespace SparkMl.Spark;

/// <summary>Exports computed columns and their filter as SQL.</summary>
internal sealed class ComputedWriter(ComputedColumnsModel model, ExportScope scope)
{
    private readonly CellSql _cells = new(scope);

    // The SQL for each column that has been read or computed, in the form that expressions take.
    private readonly Dictionary<string, string> _values = [];

    public void Write()
    {
        var sql = new ExpressionSql(scope, ValueOf, model.WritesWholesPlainly);
        if (model.Filter is { } filter)
        {
            TypedExpr condition = TypedExpr.Of(model.Inputs, [("", filter)], model.WritesWholesPlainly)[0];
            scope.Pipeline.KeepRows(condition.Type is null ? "false" : sql.Write(condition));
        }

        foreach ((int i, TypedExpr value) in TypedExpr.Of(model.Inputs, model.Columns, model.WritesWholesPlainly).Index())
        {
            string name = model.Columns[i].Name;
            bool isReadLater = model.Columns.Skip(i + 1).Any(later => later.Value.Columns.Contains(name, StringComparer.OrdinalIgnoreCase));
            _values[name] = isReadLater ? Sql.Name(scope.Pipeline.Compute(name, sql.Write(value))) : sql.Write(value);
        }

        foreach (Field output in model.Outputs)
        {
            scope.WriteInSql(output, AsColumn(_values[output.Name], output.Type));
        }
    }

    private string AsColumn(string value, ColumnType type) => type switch
    {
        TimestampType { IsUtc: true } => $"timestamp_micros({value})",
        TimestampType => ClockSql.ToClock(value),
        TimeType => new CastSql(scope.Pipeline).Convert(value, type, ColumnType.Text),
        _ => value,
    };

    private string ValueOf(string name)
    {
        if (!_values.TryGetValue(name, out string? value))
        {
            value = Read(model.Inputs[name]);
            _values.Add(name, value);
        }

        return value;
    }

    // Spark's reader may have made text of any column, and narrower types of numbers.
    private string Read(Field input)
    {
        string column = scope.ReadInSql(input);
        return input switch
        {
            { Type: TextType } => $"CAST({column} AS STRING)",
            { Type: IntegerType } => $"coalesce(try_cast({column} AS BIGINT), try_cast(try_cast({column} AS DOUBLE) AS BIGINT))",
            { Type: NumberType, Format: null } => Sql.TryNumber(column),
            { Type: NumberType } => _cells.Read(input, CellReading.Number),
            { Type: BooleanType } => $"({_cells.Read(input, CellReading.Number)} = 1D)",
            { Type: DateType } => ClockSql.ToDate(_cells.ReadMicroseconds(input)),
            _ => _cells.ReadMicroseconds(input),
        };
    }
}
