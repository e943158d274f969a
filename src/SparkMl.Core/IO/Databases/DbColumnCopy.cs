using System.Data.Common;

namespace SparkMl.IO;

/// <summary>Copies one column of a reader. It asks for each cell's type, since in SQLite that may change from row to row.</summary>
internal sealed class DbColumnCopy
{
    private const string Remedy = "Cast it in the query, or leave it out.";

    private readonly DbDataReader _reader;
    private readonly int _ordinal;
    private readonly ReadOptions _options;
    private readonly string _typeName;
    private readonly Type _declared;
    private Type? _lastType;
    private DbGetter? _lastGetter;
    private DbValues? _values;
    private bool _hasValues;

    public DbColumnCopy(DbDataReader reader, int ordinal, string name, ReadOptions options)
    {
        _reader = reader;
        _ordinal = ordinal;
        _options = options;
        _typeName = Ask(() => reader.GetDataTypeName(ordinal)) ?? "";
        _declared = Ask(() => reader.GetFieldType(ordinal)) ?? typeof(object);
        Name = name;
        if (!IsVague(_declared) && DbGetters.Find(_declared, _typeName) is null)
        {
            Problem = $"{NoColumnHolds(_declared)} {Remedy}";
        }
    }

    public string Name { get; }

    /// <summary>Why it is left out, or null.</summary>
    public string? Problem { get; private set; }

    /// <summary>How many values a row holds, as far as is known.</summary>
    public int Width => _values?.Width ?? 1;

    /// <param name="row">How many rows came before.</param>
    /// <param name="waitingRows">How many of those came since <see cref="Clear" />.</param>
    public void AddCell(long row, int waitingRows)
    {
        try
        {
            if (Problem is not null || _reader.IsDBNull(_ordinal))
            {
                _values?.AddNull();
                return;
            }

            AddValue(waitingRows);
            _hasValues = true;
        }
        catch (Exception error) when (!_hasValues && IsVague(_declared) && error is InvalidCastException or NotSupportedException)
        {
            // Only the first value shows that nothing can be made of such a column.
            Problem = Explain(error);
            _values = null;
        }
        catch (Exception error) when (error is BadDataException || IsRefusal(error))
        {
            string problem = error is BadDataException ? error.Message : Explain(error);
            throw new BadDataException($"{DbTable.Name}: row {Display.Count(row + 1)}, column {Display.Quote(Name)}: {problem}", error);
        }
    }

    /// <summary>Some of the waiting rows, in the narrowest form that they alone allow.</summary>
    public Column Build(int first, int count) => _values?.Build(first, count) ?? DbOutcome.Blank(Field.Number(Name), count);

    public void Clear() => _values?.Clear();

    public DbOutcome Finish(Action<string> warn) => _values?.Finish(Name, warn) ?? new DbOutcome(FieldWithoutValues(), _ => null);

    /// <summary>Whether a type leaves open what the values are, as Npgsql's does for all arrays.</summary>
    private static bool IsVague(Type type) => type == typeof(object) || type == typeof(Array);

    // What providers throw for a value that they cannot convert. A lost connection is none of these, and stays what it is.
    private static bool IsRefusal(Exception error) => error is InvalidCastException or NotSupportedException or NotImplementedException
        or InvalidOperationException or ArithmeticException or FormatException or ArgumentException;

    private static T? Ask<T>(Func<T> question)
        where T : class
    {
        try
        {
            return question();
        }
        catch (Exception error) when (IsRefusal(error))
        {
            return null;
        }
    }

    private static string NoColumnHolds(Type type) => $"No column holds a {ClrColumns.NameOf(type)}.";

    private static string Explain(Exception error) => $"{Display.Printable(error.Message).TrimEnd('.', ' ')}. {Remedy}";

    private void AddValue(int waitingRows)
    {
        Type type = _reader.GetFieldType(_ordinal) ?? typeof(object);
        if (type != _lastType)
        {
            _lastGetter = DbGetters.Find(type, _typeName);
            _lastType = type;
        }

        if (_lastGetter is { } getter)
        {
            getter.Copy(_reader, _ordinal, ValuesFor(getter, waitingRows));
            return;
        }

        object value = _reader.GetValue(_ordinal);
        DbGetter found = DbGetters.Find(value.GetType(), _typeName) ?? throw new NotSupportedException(NoColumnHolds(value.GetType()));
        found.Add(value, ValuesFor(found, waitingRows));
    }

    private DbValues ValuesFor(DbGetter getter, int waitingRows)
    {
        if (_values is null)
        {
            _values = Start(getter.Type);
            for (int row = 0; row < waitingRows; row++)
            {
                _values.AddNull();
            }
        }

        return getter.Suits(_values)
            ? _values
            : throw new BadDataException($"It holds {getter.Type.Contents}, unlike the rows above. {Remedy}");
    }

    private DbValues Start(ColumnType type) => type switch
    {
        TimeType => new DbSpans(isTimeOfDay: IsDeclared("time")),
        TemporalType => new DbMoments(isDate: _typeName.Equals("date", StringComparison.OrdinalIgnoreCase)),
        VectorType vectors => new DbVectors(vectors),
        TokensType => new DbTokens(),
        _ => new DbScalars(isBoolean: IsDeclared("bool"), MayHoldDates() ? new TextTyping(Field.Text(Name), _options) : null),
    };

    // SQLite keeps dates as text.
    private bool MayHoldDates() => _options.Expected?.Find(Name) is { } wanted
        ? wanted.Type is TemporalType
        : _options.DateFormat is not null || IsDeclared("date") || IsDeclared("time");

    private bool IsDeclared(string start) => _typeName.StartsWith(start, StringComparison.OrdinalIgnoreCase);

    private Field FieldWithoutValues()
    {
        if (_options.Expected?.Find(Name) is { Width: not Field.UnknownWidth } wanted)
        {
            return wanted.Bare() with { Name = Name };
        }

        // SQLite calls an expression that is always null a blob. Missing numbers can stand in for text, but not the reverse.
        ColumnType? type = _declared == typeof(byte[]) ? null : DbGetters.Find(_declared, _typeName)?.Type;
        return type switch
        {
            null => Field.Number(Name),
            TimeType when _declared == typeof(TimeSpan) && !IsDeclared("time") => Field.Number(Name),
            VectorType => Field.Vector(Name, 1).As(type),
            IntegerType => Field.Number(Name).As(type),
            _ => Field.Of(Name, type),
        };
    }
}
