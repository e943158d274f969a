namespace SparkMl.DuckDb;

/// <summary>A frame under a name. Each scan computes the columns that it needs, a partition at a time.</summary>
internal sealed class FrameTable(string name, Frame frame, Database database, Job job)
{
    private readonly HashSet<string> _checkedForCodes = [];

    public Schema Schema => frame.Schema;

    /// <summary>The true count, since it decides the order of joins, and a guess could differ from run to run.</summary>
    public long RowCount { get; } = frame.Count(job);

    /// <exception cref="ParameterException">A name is empty or occurs twice, or a frame has no columns.</exception>
    public static void AddAll(IReadOnlyDictionary<string, Frame> tables, Database database, Job job)
    {
        HashSet<string> names = new(StringComparer.OrdinalIgnoreCase);
        foreach ((string name, Frame frame) in tables)
        {
            ArgumentNullException.ThrowIfNull(frame, nameof(tables));
            if (name.Length == 0 || !names.Add(name))
            {
                throw new ParameterException($"Each table needs a name of its own, in which case does not count: {Display.Quote(name)}.");
            }

            if (frame.Schema.Count == 0)
            {
                throw new ParameterException($"Table {Display.Quote(name)} has no columns.");
            }

            string function = $"sparkml_frame_{names.Count}";
            TableFunction.Register(function, new FrameTable(name, frame, database, job), database);
            IEnumerable<string> columns = ColumnNames.MakeUnique([.. frame.Schema.Names]).Select(Quote);
            database.Execute($"CREATE VIEW {Quote(name)} ({string.Join(", ", columns)}) AS FROM {function}()");
        }
    }

    /// <param name="positions">The columns, in the order of DuckDB's vectors.</param>
    public FrameScan Scan(int[] positions) => new(this, frame, [.. positions.Select(position => Schema[position].Name)], job);

    public void Fail(Exception error) => database.Fail(error);

    /// <summary>Warns if the first rows of a column of numbers have leading zeros, which SQL drops.</summary>
    public void CheckForCodes(Partition rows, int column)
    {
        Field field = rows.Schema[column];
        lock (_checkedForCodes)
        {
            if (rows.Stored[column] is not SpelledColumn || !_checkedForCodes.Add(field.Name))
            {
                return;
            }
        }

        if (Array.Find(rows.AsWritten(column).Values.ToArray(), text => text is ['0', >= '0' and <= '9', ..]) is { } code)
        {
            job.Warn?.Invoke(
                $"Column {Display.Quote(field.Name)} of table {Display.Quote(name)} holds numbers, so {Display.Quote(code)} loses its " +
                "leading zeros in SQL. To keep them, read it as text with --text (ReadOptions.TextColumns).");
        }
    }

    private static string Quote(string name) => $"\"{name.Replace("\"", "\"\"", StringComparison.Ordinal)}\"";
}
