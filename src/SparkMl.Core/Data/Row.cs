namespace SparkMl;

/// <summary>One row of a partition, read by column name.</summary>
public readonly struct Row
{
    private readonly Partition _partition;
    private readonly int _row;

    internal Row(Partition partition, int row)
    {
        _partition = partition;
        _row = row;
    }

    /// <summary>The value of a column of numbers, integers or booleans; NaN if missing.</summary>
    public double GetNumber(string column) => _partition.Numbers(_partition.Schema.Require(column, ColumnKind.Number).Name)[_row];

    /// <summary>The value of a text column, or the text form of another type that has one; null if missing.</summary>
    public string? GetText(string column) => _partition.Texts(column)[_row];

    /// <summary>A copy of the value of a vector column.</summary>
    public double[] GetVector(string column) => _partition.Numbers(column).Slice(_row, 1).ToArray();

    /// <summary>A copy of the values other than 0 in a vector column.</summary>
    public SparseVector GetSparseVector(string column)
    {
        NumericColumn vectors = _partition.Numbers(column);
        using var entries = new NonZeros(vectors);
        entries.MoveTo(_row);
        return new SparseVector(vectors.Width, entries.Positions, entries.Values);
    }

    /// <summary>The value of a column of integers, or of numbers that are whole; null if missing.</summary>
    public long? GetInteger(string column) => GetQuantity(column, ColumnType.Integer);

    /// <summary>The value of a column of booleans, or of the numbers 1 and 0; null if missing.</summary>
    public bool? GetBoolean(string column) => GetQuantity(column, ColumnType.Boolean) is { } flag ? flag != 0 : null;

    /// <summary>A date, or the day of a timestamp, which for an instant is that in UTC; null if missing.</summary>
    public DateOnly? GetDate(string column) => GetDateTime(column) is { } clock ? DateOnly.FromDateTime(clock) : null;

    /// <summary>A time of day, or that of a timestamp, which for an instant is that in UTC; null if missing.</summary>
    public TimeOnly? GetTime(string column)
    {
        int index = _partition.Schema.IndexOf(column);
        TemporalType type = _partition.Schema[index].Type is TemporalType { HasTime: true } found
            ? found
            : throw _partition.Schema[index].Misread(ColumnType.Time.Contents);
        return Whole(index) is { } value ? new TimeOnly(type.ToMoment(value).Nanosecond / TimeSpan.NanosecondsPerTick) : null;
    }

    /// <summary>A timestamp, or the start of a date; null if missing. An instant is of the kind UTC, and any other unspecified.</summary>
    public DateTime? GetDateTime(string column)
    {
        bool isUtc = _partition.Schema[column].Type is TimestampType { IsUtc: true };
        return GetDateTimeOffset(column) is { } instant
            ? new DateTime(instant.UtcTicks, isUtc ? DateTimeKind.Utc : DateTimeKind.Unspecified)
            : null;
    }

    /// <summary>A timestamp or date, in UTC unless it came from an object with an offset; null if missing.</summary>
    /// <exception cref="BadDataException">It lies outside the years 1 to 9999.</exception>
    public DateTimeOffset? GetDateTimeOffset(string column)
    {
        int index = _partition.Schema.IndexOf(column);
        Field field = _partition.Schema[index];
        TemporalType type = field.Type is TemporalType { HasDate: true } found ? found : throw field.Misread("dates or timestamps");
        if (_partition.Stored[index] is TextColumn texts && ClrTimes.TryParse(texts[_row], out DateTimeOffset original))
        {
            return original;
        }

        if (Whole(index) is not { } value)
        {
            return null;
        }

        DateTime clock = type.ToMoment(value).ToDateTime() ?? throw _partition.BadRow(
            _row, $"column {Display.Quote(field.Name)} holds {type.Spell(value)}, which lies outside the years 1 to 9999.");
        return new DateTimeOffset(clock, TimeSpan.Zero);
    }

    /// <summary>A copy of a list of text; null if missing.</summary>
    public string?[]? GetTokens(string column)
    {
        TokenColumn lists = _partition.Values(column) as TokenColumn ?? throw _partition.Schema[column].Misread(ColumnType.Tokens.Contents);
        return lists[_row]?.ToArray();
    }

    /// <summary>Whether the column's value, or any value of its vector, is missing.</summary>
    public bool IsMissing(string column) => _partition.IsMissing(_partition.Schema.IndexOf(column), _row);

    /// <summary>Its first values, each with its column's name.</summary>
    public override string ToString() => _partition is null ? "" : PreviewTable.FormatRow(_partition, _row);

    private long? GetQuantity(string column, WholeType wanted)
    {
        int index = _partition.Schema.IndexOf(column);
        Field field = _partition.Schema[index];
        if (field.Type == wanted)
        {
            return Whole(index);
        }

        double number = field.Type.IsQuantity ? _partition.Numbers(index)[_row] : throw field.Misread(wanted.Contents);
        try
        {
            return double.IsNaN(number) ? null : wanted.ToWhole(number, field.Plain());
        }
        catch (BadDataException error)
        {
            throw _partition.BadRow(_row, error.Message);
        }
    }

    private long? Whole(int column) => ((WholeColumn)_partition.Values(column))[_row];
}
