namespace SparkMl.Spark;

/// <summary>Reads cells in SQL as our stages do. A reading is null for a missing cell, and an error for one that cannot be read.</summary>
internal sealed class CellSql(ExportScope scope)
{
    // Each column's first reading is computed once.
    private readonly Dictionary<string, string> _computed = [];

    public static bool IsPlainNumber(Field input) => input is { Kind: ColumnKind.Number, Format: null, Type: not BooleanType };

    public string Read(Field input, CellReading reading) => reading switch
    {
        CellReading.Number when IsPlainNumber(input) => Sql.AsNumber(scope.ReadInSql(input)),
        CellReading.Number when input.Type is BooleanType => Once(input, Flag),
        CellReading.Number => Once(input, Amount),
        CellReading.Category => Once(input, (_, column) => new CategorySql(input).Match(column, Sql.Whole, otherwise: "-1")),
        _ => OfMoment(ReadMicroseconds(input), reading),
    };

    public string ReadMicroseconds(Field input) => Once(input, Microseconds);

    private static string OfMoment(string microseconds, CellReading reading)
    {
        string time = ClockSql.TimeOfDay(microseconds);
        string day = $"CAST(({microseconds} - {time}) DIV {ClockSql.Day} AS INT)";
        return reading switch
        {
            CellReading.Days => $"({day} + {time} / {ClockSql.Day}D)",
            CellReading.Month => $"(month(date_from_unix_date({day})) - 1)",
            CellReading.Weekday => $"weekday(date_from_unix_date({day}))",
            CellReading.Hour => $"({time} DIV {ClockSql.Hour})",
            _ => $"({time} / {ClockSql.Hour}D)",
        };
    }

    private static string Flag(Field input, string column)
    {
        string word = $"nullif(lower(trim(CAST({column} AS STRING))), 'nan')";
        string flag = $"CASE WHEN {word} IN ('true', '1', '1.0') THEN 1D WHEN {word} IN ('false', '0', '0.0') THEN 0D END";
        return OrFail(input, word, flag, "must hold true or false.");
    }

    // Spark knows nothing of an amount's notation, and would take a mark of thousands for a decimal point.
    private static string Amount(Field input, string column) => Sql.AsNumber(
        OrFail(input, column, $"IF({IsText(column)}, NULL, try_cast({column} AS DOUBLE))", "must hold numbers, not text."));

    private static string Microseconds(Field input, string column)
    {
        var type = (TemporalType)input.Type;
        string wanted = type.HasDate ? "dates or timestamps" : "times of day as text, such as 13:45:00";
        bool takesText = !type.HasDate || input.Format?.StartsWith("yyyy-MM-dd", StringComparison.Ordinal) != false;
        string types = $"'date', 'timestamp', 'timestamp_ntz'{(takesText ? ", 'string'" : "")}";
        string clock = type.HasDate ? column : $"concat('1970-01-01 ', substring_index(CAST({column} AS STRING), ' ', -1))";
        string count = type is TimestampType { IsUtc: true }
            ? $"IF(typeof({column}) IN ('timestamp', 'string'), unix_micros(try_cast({column} AS TIMESTAMP)), {ClockSql.OfClock(column)})"
            : ClockSql.OfClock(clock);
        string read = OrFail(input, column, $"IF(typeof({column}) IN ({types}), {count}, NULL)", $"must hold {wanted}.");

        // A finer value is cut to the unit that the model knows.
        long unit = ClockSql.Day / type.UnitsPerDay;
        return unit > 1 ? $"({read} - pmod({read}, {unit}))" : read;
    }

    private static string IsText(string column) => $"typeof({column}) = 'string'";

    private static string OrFail(Field input, string cell, string reading, string problem) =>
        $"IF({cell} IS NULL, NULL, coalesce({reading}, {Sql.Fail(input, problem)}))";

    private string Once(Field input, Func<Field, string, string> read)
    {
        if (!_computed.TryGetValue(input.Name, out string? column))
        {
            column = scope.Pipeline.Compute(input.Name, read(input, scope.ReadInSql(input)));
            _computed.Add(input.Name, column);
        }

        return column;
    }
}
